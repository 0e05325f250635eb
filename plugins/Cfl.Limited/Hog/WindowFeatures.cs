using System.Numerics;
using System.Runtime.CompilerServices;
using Pipeline.Abstractions;
using Pipeline.Numerics;

namespace Cfl.Limited.Hog;

/// <summary>
/// Describes a square window by gradient histograms, grey, chroma and how much each cell's colour is the target's.
/// </summary>
internal sealed class WindowFeatures
{
    private const int CellSize = GradientHistograms.CellSize;
    private const int ColorChannels = 4;

    private readonly HogTuning _tuning;
    private readonly int _cells;
    private readonly GradientHistograms _histograms;
    private readonly RealFft2D _fft;
    private readonly AlignedBuffer _patch, _features, _grey, _blue, _red, _colors, _likelihood;
    private readonly float[] _taper;
    private long _serial;

    public WindowFeatures(HogTuning tuning)
    {
        _tuning = tuning;
        _cells = tuning.Cells;
        int area = _cells * _cells;
        _histograms = new GradientHistograms(_cells, _cells, tuning.UnsignedBins, tuning.SignedBins, tuning.Contrast);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(_histograms.Bins + ColorChannels, Channels, nameof(tuning));
        _fft = new RealFft2D(_cells, _cells, Channels);
        Spectrum = _fft.CreateSpectrum();
        _patch = new(area * CellSize * CellSize);
        _features = new(_histograms.Length);
        _grey = new(area);
        _blue = new(area);
        _red = new(area);
        _colors = new(area);
        _likelihood = new(area);
        _taper = [.. Enumerable.Range(0, area).Select(i => Taper(i % _cells) * Taper(i / _cells))];
    }

    public int Channels => _histograms.Channels;

    public Spectrum Spectrum { get; }

    /// <summary>The window's pixels.</summary>
    public ReadOnlySpan<float> Patch => _patch.Span;

    /// <summary>Each cell's mean grey level.</summary>
    public ReadOnlySpan<float> Grey => _grey.Span;

    /// <summary>Each cell's bin of <see cref="ColorBins"/>.</summary>
    public ReadOnlySpan<float> Colors => _colors.Span;

    /// <summary>How likely each cell is to be the target's, by its colour alone.</summary>
    public AlignedBuffer Likelihood => _likelihood;

    /// <summary>Fills every property, unless they are already those of <paramref name="window"/>.</summary>
    public void Extract(in Frame frame, in SearchWindow window, ColorModel colors)
    {
        if (_serial != window.Serial)
        {
            Sample(frame, window);
            Describe(colors);
            _serial = window.Serial;
        }
    }

    /// <summary>Fills the pixels and colours only.</summary>
    public void Sample(in Frame frame, in SearchWindow window)
    {
        _serial = 0;
        Box region = window.Cover(new Vector2(_cells));
        PatchSampler.Sample(frame.Luma, region, _patch.Span, _cells * CellSize, _cells * CellSize);
        PatchSampler.Sample(frame.ChromaU, region.Scale(0.5f, 0.5f), _blue.Span, _cells, _cells);
        PatchSampler.Sample(frame.ChromaV, region.Scale(0.5f, 0.5f), _red.Span, _cells, _cells);
        Simd.Run(new CellMeans(_patch, _grey, _cells));
        ColorBins.Classify(_grey, _blue, _red, _colors);
    }

    private void Describe(ColorModel colors)
    {
        _histograms.Compute(_patch.Span, _features.Span);
        colors.Rate(Colors, _likelihood.Span);
        AddColorChannels();
        CellWindow.Apply(_features.Span, _taper);
        _fft.Forward(_features.Span, Spectrum);
    }

    [MethodImpl(Simd.Kernel)]
    private unsafe void AddColorChannels()
    {
        float greyGain = _tuning.GreyGain / 255, chromaGain = _tuning.ChromaGain / 255, likelihoodGain = _tuning.LikelihoodGain;
        float* grey = _grey.Address, blue = _blue.Address, red = _red.Address, likelihood = _likelihood.Address;
        float* spare = _features.Address + _histograms.Bins;
        for (nint i = 0, count = _grey.Length, channels = Channels; i < count; i++, spare += channels)
        {
            spare[0] = greyGain * (grey[i] - 128);
            spare[1] = chromaGain * (blue[i] - 128);
            spare[2] = chromaGain * (red[i] - 128);
            spare[3] = likelihoodGain * likelihood[i];
        }
    }

    /// <summary>Flatter than a Hann window, so that a target that has moved far is dimmed less.</summary>
    private float Taper(int cell) => MathF.Pow(0.5f - 0.5f * float.CosPi((2f * cell + 1) / _cells), 0.77f);

    private readonly unsafe struct CellMeans(AlignedBuffer patch, AlignedBuffer means, int cells) : IKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            // A row of the patch is a whole number of vectors, as every preset has a multiple of four cells.
            nint side = cells, width = side * CellSize;
            float* sums = stackalloc float[(int)width];
            TV share = 1f / (CellSize * CellSize);
            for (nint y = 0; y < side; y++)
            {
                float* top = patch.Address + y * CellSize * width, mean = means.Address + y * side;
                for (nint x = 0; x < width; x += TV.Count)
                {
                    float* p = top + x;
                    ((TV.Load(p) + TV.Load(p + width) + TV.Load(p + 2 * width) + TV.Load(p + 3 * width)) * share).Store(sums + x);
                }

                for (nint x = 0; x < side; x++)
                {
                    float* four = sums + x * CellSize;
                    mean[x] = four[0] + four[1] + (four[2] + four[3]);
                }
            }
        }
    }
}
