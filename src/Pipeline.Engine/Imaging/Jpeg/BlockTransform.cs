using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Plane = Pipeline.Abstractions.Plane;

namespace Pipeline.Engine.Imaging.Jpeg;

/// <summary>Turns 8x8 pixels in video range into JPEG's quantised cosine coefficients, a row to a vector.</summary>
internal sealed class BlockTransform
{
    public const int Side = 8;

    // The example tables of T.81, annex K.1, which are those for a quality of 50.
    private static readonly byte[] LumaSteps =
    [
        16, 11, 10, 16, 24, 40, 51, 61, 12, 12, 14, 19, 26, 58, 60, 55, 14, 13, 16, 24, 40, 57, 69, 56, 14, 17, 22, 29,
        51, 87, 80, 62,
        18, 22, 37, 56, 68, 109, 103, 77, 24, 35, 55, 64, 81, 104, 113, 92, 49, 64, 78, 87, 103, 121, 120, 101, 72, 92, 95, 98,
        112, 100, 103, 99,
    ];

    private static readonly byte[] ChromaSteps =
    [
        17, 18, 24, 47, 99, 99, 99, 99, 18, 21, 26, 66, 99, 99, 99, 99, 24, 26, 56, 99, 99, 99, 99, 99, 47, 66,
        .. Enumerable.Repeat((byte)99, 38),
    ];

    /// <summary>At x * 8 + u: the cosine of frequency u at pixel x.</summary>
    private static readonly float[] Cosines =
    [
        .. from x in Enumerable.Range(0, Side)
           from u in Enumerable.Range(0, Side)
           select MathF.Cos((2 * x + 1) * u * MathF.PI / (2 * Side)) * MathF.Sqrt((u == 0 ? 1f : 2f) / Side),
    ];

    private readonly float[] _inverseSteps;
    private readonly float _middle;
    private readonly float _gain;

    private BlockTransform(byte[] steps, int quality, int lowest, int highest)
    {
        // The scale of quality that libjpeg made customary.
        int percent = quality < 50 ? 5000 / quality : 200 - 2 * quality;
        int[] scaled = [.. steps.Select(step => Math.Clamp((step * percent + 50) / 100, 1, 255))];
        _inverseSteps = [.. scaled.Select(step => 1f / step)];
        StepsInZigzag = [.. Zigzag.Select(index => (byte)scaled[index])];
        _middle = (lowest + highest) / 2f;
        _gain = 255f / (highest - lowest);
    }

    /// <summary>The order in which coefficients are written: along the diagonals, back and forth.</summary>
    public static int[] Zigzag { get; } =
        [.. Enumerable.Range(0, Side * Side).OrderBy(i => i / Side + i % Side)
            .ThenBy(i => (i / Side + i % Side) % 2 == 0 ? i % Side : i / Side)];

    public byte[] StepsInZigzag { get; }

    private static int[] PlaceInZigzag { get; } =
        [.. Enumerable.Range(0, Side * Side).Select(index => Array.IndexOf(Zigzag, index))];

    public static BlockTransform ForLuma(int quality) => new(LumaSteps, quality, 16, 235);

    public static BlockTransform ForChroma(int quality) => new(ChromaSteps, quality, 16, 240);

    /// <summary>
    /// Fills <paramref name="levels"/> row by row. The plane's edge is repeated where the block reaches past it.
    /// </summary>
    /// <returns>A bit for each level that is not zero, at its place in the zigzag.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ulong Quantize(in Plane plane, int left, int top, Span<int> levels)
    {
        ReadOnlySpan<Vector256<float>> cosines = MemoryMarshal.Cast<float, Vector256<float>>(Cosines);
        Span<Vector256<float>> rows = stackalloc Vector256<float>[Side];
        for (int y = 0; y < Side; y++)
        {
            rows[y] = Combine(cosines, FullRange(plane.Row(Math.Min(top + y, plane.Height - 1)), left));
        }

        ulong nonZero = 0;
        for (int v = 0; v < Side; v++)
        {
            Vector256<float> frequencies = Vector256<float>.Zero;
            for (int y = 0; y < Side; y++)
            {
                frequencies = Vector256.MultiplyAddEstimate(rows[y], Vector256.Create(Cosines[y * Side + v]), frequencies);
            }

            Vector256<int> row = Vector256.ConvertToInt32Native(
                Vector256.Round(frequencies * Vector256.Create(_inverseSteps, v * Side)));
            row.CopyTo(levels[(v * Side)..]);
            for (uint found = (~Vector256.IsZero(row)).ExtractMostSignificantBits(); found != 0; found &= found - 1)
            {
                nonZero |= 1UL << PlaceInZigzag[v * Side + BitOperations.TrailingZeroCount(found)];
            }
        }

        return nonZero;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Combine(ReadOnlySpan<Vector256<float>> rows, Vector256<float> weights) =>
        rows[0] * weights[0] + rows[1] * weights[1] + (rows[2] * weights[2] + rows[3] * weights[3])
        + (rows[4] * weights[4] + rows[5] * weights[5] + (rows[6] * weights[6] + rows[7] * weights[7]));

    /// <summary>Eight pixels from -128 to 127. The limits keep every level within the bits that the codes allow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<float> FullRange(ReadOnlySpan<byte> row, int left)
    {
        ulong pixels = left + Side <= row.Length ? MemoryMarshal.Read<ulong>(row[left..]) : AtEdge(row, left);
        var (low, high) = Vector128.Widen(Vector128.WidenLower(Vector128.CreateScalar(pixels).AsByte()));
        Vector256<float> values =
            (Vector256.ConvertToSingle(Vector256.Create(low, high).AsInt32()) - Vector256.Create(_middle)) * _gain;
        return Vector256.ClampNative(values, Vector256.Create(-128f), Vector256.Create(127f));
    }

    private static ulong AtEdge(ReadOnlySpan<byte> row, int left)
    {
        Span<byte> pixels = stackalloc byte[Side];
        for (int x = 0; x < Side; x++)
        {
            pixels[x] = row[Math.Min(left + x, row.Length - 1)];
        }

        return MemoryMarshal.Read<ulong>(pixels);
    }
}
