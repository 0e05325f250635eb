using System.Numerics;
using System.Runtime.CompilerServices;
using Pipeline.Numerics;

namespace Cfl.Limited.Hog;

/// <summary>Centres a window on its target by turning phases, so that the features of a search also serve for learning.</summary>
internal sealed class SpectrumShifter
{
    private readonly (int X, int Y)[] _frequencies;
    private readonly (float Sin, float Cos)[] _across, _down;
    private readonly Spectrum _phases;

    /// <param name="side">The cells along a side of the window; an even number.</param>
    public SpectrumShifter(int side)
    {
        var plane = new RealFft2D(side, side);
        _phases = plane.CreateSpectrum();
        _frequencies = new (int, int)[plane.Bins];
        _across = new (float, float)[side];
        _down = new (float, float)[side];
        for (int i = 0; i < plane.Bins; i++)
        {
            _frequencies[plane.BinOf(i % side, i / side)] = (i % side, i / side);
        }
    }

    /// <summary>
    /// Moves <paramref name="model"/> towards a sample whose target is <paramref name="offset"/> cells from the middle.
    /// </summary>
    [MethodImpl(Simd.Kernel)]
    public void Blend(Spectrum sample, Vector2 offset, float rate, Spectrum model)
    {
        FillPhases(_across, offset.X, rate);
        FillPhases(_down, offset.Y, 1);
        Span<float> re = _phases.Real.Span, im = _phases.Imaginary.Span;
        for (int bin = 0; bin < _frequencies.Length; bin++)
        {
            (im[bin], re[bin]) = Turn(_across[_frequencies[bin].X], _down[_frequencies[bin].Y]);
        }

        ChannelSpectra.Accumulate(sample, model, 1 - rate, _phases);
    }

    [MethodImpl(Simd.Inline)]
    private static (float Sin, float Cos) Turn((float Sin, float Cos) a, (float Sin, float Cos) b) =>
        (a.Sin * b.Cos + a.Cos * b.Sin, a.Cos * b.Cos - a.Sin * b.Sin);

    /// <summary>The highest frequency stays zero: it has no direction, so it cannot be shifted by part of a cell.</summary>
    private static void FillPhases(Span<(float Sin, float Cos)> phases, float shift, float length)
    {
        var step = float.SinCosPi(2 * shift / phases.Length);
        phases[0] = (0, length);
        for (int k = 1; k < phases.Length / 2; k++)
        {
            phases[k] = Turn(phases[k - 1], step);
            phases[^k] = (-phases[k].Sin, phases[k].Cos);
        }
    }
}
