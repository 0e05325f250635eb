using System.Numerics;
using Pipeline.Abstractions;
using Pipeline.Numerics;

namespace Cfl.Limited.Hog;

/// <summary>A one-dimensional correlation filter over the target's size, as in DSST.</summary>
internal sealed class ScaleFilter
{
    private const float Regularizer = 1e-2f;

    /// <summary>The width of the wanted response, in levels of the pyramid.</summary>
    private const float LabelSigma = 0.75f;

    private readonly HogTuning _tuning;
    private readonly Vector2 _extent;
    private readonly Spectrum _model;
    private readonly float[] _energy;

    /// <param name="extent">
    /// The target's sides in cells. They stay as first seen, or a detector's box would stretch the model.
    /// </param>
    public ScaleFilter(HogWorkspace work, in Frame frame, in SearchWindow window, Vector2 extent)
    {
        _tuning = work.Tuning;
        _extent = extent;
        _model = new Spectrum(work.Pyramid.Spectrum.Length);
        _energy = new float[work.Pyramid.PerFrequency.Length];
        Learn(work.Pyramid, frame, window, window.Cell, 1);
    }

    /// <summary>By what factor the target is larger than <paramref name="window"/> takes it to be.</summary>
    public float Estimate(ScalePyramid pyramid, in Frame frame, in SearchWindow window)
    {
        pyramid.Extract(frame, window, _extent);
        ChannelSpectra.Correlate(pyramid.Spectrum, _model, pyramid.PerFrequency);
        Span<float> re = pyramid.PerFrequency.Real.Span, im = pyramid.PerFrequency.Imaginary.Span;
        for (int k = 1; k < re.Length; k++)
        {
            float radius = k * MathF.Tau / _tuning.Scales * LabelSigma;
            float weight = MathF.Exp(-radius * radius / 2) / (_energy[k] + Regularizer);
            (re[k], im[k]) = (re[k] * weight, im[k] * weight);
        }

        // Climbing from no change takes the nearest peak, so a stray one further off cannot make the box jump.
        const float Stride = 0.25f;
        float level = 0, before = ResponseAt(re, im, -Stride), at = ResponseAt(re, im, 0), after = ResponseAt(re, im, Stride);
        while (MathF.Max(before, after) > at && MathF.Abs(level) < _tuning.Scales / 4f)
        {
            level += after > before ? Stride : -Stride;
            (before, at, after) = after > before
                ? (at, after, ResponseAt(re, im, level + Stride))
                : (ResponseAt(re, im, level - Stride), before, at);
        }

        return MathF.Pow(_tuning.ScaleStep, _tuning.ScaleGain * (level + Stride * SubcellPeak.Vertex(before, at, after)));
    }

    /// <summary>Learns from a window whose cells should have been <paramref name="cell"/> pixels.</summary>
    public void Learn(ScalePyramid pyramid, in Frame frame, in SearchWindow window, float cell, float rate)
    {
        pyramid.Extract(frame, window, _extent);
        ChannelSpectra.Energy(pyramid.Spectrum, pyramid.PerFrequency);
        Span<float> re = pyramid.PerFrequency.Real.Span, im = pyramid.PerFrequency.Imaginary.Span;
        float level = MathF.Log(cell / window.Cell, _tuning.ScaleStep);
        for (int k = 0; k < re.Length; k++)
        {
            _energy[k] = float.Lerp(_energy[k], re[k] + Regularizer, rate);
            var (sin, cos) = float.SinCosPi(2 * k * level / _tuning.Scales);
            (re[k], im[k]) = (rate * cos, rate * sin);
        }

        ChannelSpectra.Accumulate(pyramid.Spectrum, _model, 1 - rate, pyramid.PerFrequency);
    }

    private float ResponseAt(ReadOnlySpan<float> re, ReadOnlySpan<float> im, float level)
    {
        float sum = 0;
        for (int k = 1; k < re.Length; k++)
        {
            var (sin, cos) = float.SinCosPi(2 * k * level / _tuning.Scales);
            sum += re[k] * cos - im[k] * sin;
        }

        return sum;
    }
}
