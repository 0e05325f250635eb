using System.Numerics;
using Pipeline.Abstractions;
using Pipeline.Numerics;

namespace Cfl.Limited.Hog;

/// <summary>A one-dimensional correlation filter over the target's size, as in DSST, or over its aspect ratio.</summary>
internal sealed class ScaleFilter
{
    private const float Regularizer = 1e-2f;

    /// <summary>The width of the wanted response, in levels of the pyramid.</summary>
    private const float LabelSigma = 0.85f;

    private readonly PyramidLevels _levels;
    private readonly Spectrum _model;
    private readonly float[] _energy;

    /// <param name="extent">The target's sides in cells.</param>
    public ScaleFilter(ScalePyramid pyramid, in Frame frame, in SearchWindow window, Vector2 extent)
    {
        _levels = pyramid.Levels;
        _model = new Spectrum(pyramid.Spectrum.Length);
        _energy = new float[pyramid.PerFrequency.Length];
        Learn(pyramid, frame, window, extent, 1, 1);
    }

    /// <summary>By what factor the target is wider than <paramref name="extent"/> cells of the window.</summary>
    public float Estimate(ScalePyramid pyramid, in Frame frame, in SearchWindow window, Vector2 extent)
    {
        pyramid.Extract(frame, window, extent);
        ChannelSpectra.Correlate(pyramid.Spectrum, _model, pyramid.PerFrequency);
        Span<float> re = pyramid.PerFrequency.Real.Span, im = pyramid.PerFrequency.Imaginary.Span;
        for (int k = 1; k < re.Length; k++)
        {
            float radius = k * MathF.Tau / _levels.Count * LabelSigma;
            float weight = MathF.Exp(-radius * radius / 2) / (_energy[k] + Regularizer);
            (re[k], im[k]) = (re[k] * weight, im[k] * weight);
        }

        // Climbing from no change takes the nearest peak, so a stray one further off cannot make the box jump.
        const float Stride = 0.25f;
        float level = 0, before = ResponseAt(re, im, -Stride), at = ResponseAt(re, im, 0), after = ResponseAt(re, im, Stride);
        while (MathF.Max(before, after) > at && MathF.Abs(level) < _levels.Count / 4f)
        {
            level += after > before ? Stride : -Stride;
            (before, at, after) = after > before
                ? (at, after, ResponseAt(re, im, level + Stride))
                : (ResponseAt(re, im, level - Stride), before, at);
        }

        return MathF.Pow(_levels.Step, _levels.Gain * (level + Stride * SubcellPeak.Vertex(before, at, after)));
    }

    /// <summary>Learns from a window in which the target is <paramref name="factor"/> times as wide as the extent.</summary>
    public void Learn(ScalePyramid pyramid, in Frame frame, in SearchWindow window, Vector2 extent, float factor, float rate)
    {
        pyramid.Extract(frame, window, extent);
        ChannelSpectra.Energy(pyramid.Spectrum, pyramid.PerFrequency);
        Span<float> re = pyramid.PerFrequency.Real.Span, im = pyramid.PerFrequency.Imaginary.Span;
        float level = MathF.Log(factor, _levels.Step);
        for (int k = 0; k < re.Length; k++)
        {
            _energy[k] = float.Lerp(_energy[k], re[k] + Regularizer, rate);
            var (sin, cos) = float.SinCosPi(2 * k * level / _levels.Count);
            (re[k], im[k]) = (rate * cos, rate * sin);
        }

        ChannelSpectra.Accumulate(pyramid.Spectrum, _model, 1 - rate, pyramid.PerFrequency);
    }

    private float ResponseAt(ReadOnlySpan<float> re, ReadOnlySpan<float> im, float level)
    {
        float sum = 0;
        for (int k = 1; k < re.Length; k++)
        {
            var (sin, cos) = float.SinCosPi(2 * k * level / _levels.Count);
            sum += re[k] * cos - im[k] * sin;
        }

        return sum;
    }
}
