using Pipeline.Abstractions;
using Pipeline.Numerics;

namespace Cfl.Limited.Hog;

/// <summary>Scratch memory with the colours of a box and its surroundings, on a grid finer than the filter's cells.</summary>
internal sealed class ColorPatch
{
    public const int Side = 32;

    private const int Area = Side * Side;

    /// <summary>In pixels. The margin is otherwise half the target's size on each side.</summary>
    private const float LeastMargin = 13;

    private readonly AlignedBuffer _grey = new(Area), _blue = new(Area), _red = new(Area), _bins = new(Area);
    private long _serial;

    /// <summary>Each sample's bin of <see cref="ColorBins"/>.</summary>
    public ReadOnlySpan<float> Bins => _bins.Span;

    /// <summary>Scratch with a value for each sample.</summary>
    public AlignedBuffer PerSample { get; } = new(Area);

    /// <summary>Scratch with a value for each bin.</summary>
    public AlignedBuffer PerBin { get; } = new(ColorBins.Count);

    public static Box RegionAround(Box box)
    {
        float margin = MathF.Max(LeastMargin, MathF.Sqrt(box.Width) * MathF.Sqrt(box.Height));
        return Box.FromCenter(box.CenterX, box.CenterY, box.Width + margin, box.Height + margin);
    }

    /// <summary>Converts a box from the frame's pixels to the samples of a region.</summary>
    public static Box ToGrid(Box box, Box region) =>
        (box with { X = box.X - region.X, Y = box.Y - region.Y }).Scale(Side / region.Width, Side / region.Height);

    /// <summary>Fills <see cref="Bins"/>, unless they are already those of the window with this serial number.</summary>
    public void Sample(in Frame frame, Box region, long serial)
    {
        if (_serial != serial)
        {
            PatchSampler.Sample(frame.Luma, region, _grey.Span, Side, Side);
            PatchSampler.Sample(frame.ChromaU, region.Scale(0.5f, 0.5f), _blue.Span, Side, Side);
            PatchSampler.Sample(frame.ChromaV, region.Scale(0.5f, 0.5f), _red.Span, Side, Side);
            ColorBins.Classify(_grey, _blue, _red, _bins);
            _serial = serial;
        }
    }
}
