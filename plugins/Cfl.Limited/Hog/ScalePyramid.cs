using System.Numerics;
using Pipeline.Abstractions;
using Pipeline.Numerics;

namespace Cfl.Limited.Hog;

/// <summary>Gradient histograms of one place at several sizes, transformed along the axis of size.</summary>
internal sealed class ScalePyramid
{
    private readonly HogTuning _tuning;
    private readonly GradientHistograms _histograms;
    private readonly RealFft2D _fft;
    private readonly AlignedBuffer _patch, _features;
    private readonly float[] _taper;
    private long _serial;

    public ScalePyramid(HogTuning tuning)
    {
        _tuning = tuning;
        _histograms = new GradientHistograms(tuning.ScaleCells, tuning.ScaleCells, 8, 8, tuning.Contrast);
        _fft = new RealFft2D(1, tuning.Scales, _histograms.Length);
        _patch = new(Side * Side);
        _features = new(tuning.Scales * _histograms.Length);
        Spectrum = _fft.CreateSpectrum();
        PerFrequency = new Spectrum(_fft.Bins);
        _taper = [.. Enumerable.Range(1, tuning.Scales).Select(i => 0.5f - 0.5f * float.CosPi(2f * i / (tuning.Scales + 1)))];
    }

    public Spectrum Spectrum { get; }

    /// <summary>Scratch with one value for each frequency.</summary>
    public Spectrum PerFrequency { get; }

    private int Side => _tuning.ScaleCells * GradientHistograms.CellSize;

    /// <summary>Fills <see cref="Spectrum"/> for a target of this many cells, unless it is already that of the window.</summary>
    public void Extract(in Frame frame, in SearchWindow window, Vector2 extent)
    {
        if (_serial == window.Serial)
        {
            return;
        }

        for (int level = 0; level < _tuning.Scales; level++)
        {
            float zoom = _tuning.ScaleContext * MathF.Pow(_tuning.ScaleStep, level - _tuning.Scales / 2);
            PatchSampler.Sample(frame.Luma, window.Cover(extent * zoom), _patch.Span, Side, Side);
            _histograms.Compute(_patch.Span, _features.Span.Slice(level * _histograms.Length, _histograms.Length));
        }

        CellWindow.Apply(_features.Span, _taper);
        _fft.Forward(_features.Span, Spectrum);
        _serial = window.Serial;
    }
}
