using System.Numerics;
using Pipeline.Abstractions;
using Pipeline.Numerics;

namespace Cfl.Limited.Hog;

/// <summary>The levels of a <see cref="ScalePyramid"/>.</summary>
/// <param name="Step">The ratio between the widths of two.</param>
/// <param name="Gain">The share of a measured change that is taken at once.</param>
/// <param name="KeepsArea">Whether a wider level is lower, rather than taller.</param>
internal sealed record PyramidLevels(int Count, float Step, float Gain, bool KeepsArea = false);

/// <summary>Gradient histograms of one place at several sizes or aspect ratios, transformed along that axis.</summary>
internal sealed class ScalePyramid
{
    /// <summary>A level's sides over the box's.</summary>
    private const float Context = 1.1f;

    private readonly GradientHistograms _histograms;
    private readonly RealFft2D _fft;
    private readonly AlignedBuffer _patch, _features;
    private readonly float[] _taper;
    private long _serial;

    public ScalePyramid(HogTuning tuning, PyramidLevels levels)
    {
        Levels = levels;
        _histograms = new GradientHistograms(tuning.ScaleCells, tuning.ScaleCells, 8, 8, tuning.Contrast);
        _fft = new RealFft2D(1, levels.Count, _histograms.Length);
        _patch = new(Side * Side);
        _features = new(levels.Count * _histograms.Length);
        Spectrum = _fft.CreateSpectrum();
        PerFrequency = new Spectrum(_fft.Bins);
        _taper = [.. Enumerable.Range(1, levels.Count).Select(i => 0.5f - 0.5f * float.CosPi(2f * i / (levels.Count + 1)))];
    }

    public PyramidLevels Levels { get; }

    public Spectrum Spectrum { get; }

    /// <summary>Scratch with one value for each frequency.</summary>
    public Spectrum PerFrequency { get; }

    private int Side => _histograms.Columns * GradientHistograms.CellSize;

    /// <summary>Fills <see cref="Spectrum"/> for a target of this many cells, unless it is already that of the window.</summary>
    public void Extract(in Frame frame, in SearchWindow window, Vector2 extent)
    {
        if (_serial == window.Serial)
        {
            return;
        }

        for (int level = 0; level < Levels.Count; level++)
        {
            float zoom = MathF.Pow(Levels.Step, level - Levels.Count / 2);
            Vector2 cells = Context * extent * new Vector2(zoom, Levels.KeepsArea ? 1 / zoom : zoom);
            PatchSampler.Sample(frame.Luma, window.Cover(cells), _patch.Span, Side, Side);
            _histograms.Compute(_patch.Span, _features.Span.Slice(level * _histograms.Length, _histograms.Length));
        }

        CellWindow.Apply(_features.Span, _taper);
        _fft.Forward(_features.Span, Spectrum);
        _serial = window.Serial;
    }
}
