using System.Numerics;
using System.Runtime.CompilerServices;
using Pipeline.Numerics;

namespace Cfl.Limited.Hog;

/// <summary>
/// Reads a peak that is only about a cell wide. A parabola through whole cells would misjudge its place and height.
/// </summary>
internal static class SubcellPeak
{
    /// <summary>The cells that are read on each side.</summary>
    public const int Reach = 4;

    /// <summary>The steps into which a cell is divided.</summary>
    private const int Steps = 4;

    private const int Taps = 2 * Reach + 1, Fine = 2 * Steps - 1;

    private static readonly float[] Lanczos =
        [.. Enumerable.Range(0, Fine * Taps).Select(i => LanczosAt((i / Taps - Fine / 2) / (float)Steps - (i % Taps - Reach)))];

    /// <summary>The highest point less than a cell from the given one, in cells from it.</summary>
    [MethodImpl(Simd.Kernel)]
    public static (Vector2 Offset, float Height) Refine(ReadOnlySpan<float> values, int width, int column, int row)
    {
        Span<float> across = stackalloc float[Fine * Taps], fine = stackalloc float[Fine * Fine];
        for (int i = 0; i < across.Length; i++)
        {
            across[i] = Interpolate(values[((row - Reach + i % Taps) * width + column - Reach)..], i / Taps);
        }

        for (int i = 0; i < fine.Length; i++)
        {
            fine[i] = Interpolate(across[(i % Fine * Taps)..], i / Fine);
        }

        int best = fine.Length / 2;
        for (int i = Fine; i < fine.Length - Fine; i++)
        {
            best = i % Fine is > 0 and < Fine - 1 && fine[i] > fine[best] ? i : best;
        }

        float x = best % Fine - Fine / 2 + Vertex(fine[best - 1], fine[best], fine[best + 1]);
        float y = best / Fine - Fine / 2 + Vertex(fine[best - Fine], fine[best], fine[best + Fine]);
        return (new Vector2(x, y) / Steps, fine[best]);
    }

    /// <summary>Where a parabola through three evenly spaced values peaks, in steps from the middle one.</summary>
    public static float Vertex(float before, float at, float after)
    {
        float curvature = 2 * at - before - after;
        return curvature > 1e-12f ? Math.Clamp((after - before) / (2 * curvature), -1, 1) : 0;
    }

    private static float LanczosAt(float x) =>
        x == 0 ? 1 : MathF.Abs(x) >= Reach ? 0 : Reach * float.SinPi(x) * float.SinPi(x / Reach) / (MathF.PI * MathF.PI * x * x);

    [MethodImpl(Simd.Inline)]
    private static float Interpolate(ReadOnlySpan<float> values, int step)
    {
        ReadOnlySpan<float> weights = Lanczos.AsSpan(step * Taps, Taps);
        float sum = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            sum += weights[i] * values[i];
        }

        return sum;
    }
}
