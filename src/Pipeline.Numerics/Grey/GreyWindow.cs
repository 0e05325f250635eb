using System.Drawing;
using Pipeline.Abstractions;
using Matrix3x2 = System.Numerics.Matrix3x2;

namespace Pipeline.Numerics;

/// <summary>
/// What a grey tracker sees: the surroundings of a box, resampled to a square grid, normalised and transformed.
/// </summary>
internal sealed class GreyWindow
{
    /// <summary>A shorter side, in pixels, holds too little to follow, so its surroundings count as target.</summary>
    private const float MinTargetSide = 8;

    /// <summary>Far beyond any frame, and small enough that a window around it stays finite.</summary>
    private const float MaxTargetSide = 1e6f;

    private readonly float _scaleX, _scaleY;
    private readonly AlignedBuffer _patch, _cosine;
    private readonly LocalContrast? _contrast;

    public GreyWindow(GreyTrackerOptions options, Box first)
    {
        Side = options.Resolution;
        Fft = new RealFft2D(Side, Side);
        Spectrum = Fft.CreateSpectrum();
        _patch = new AlignedBuffer(Side * Side);
        if ((float)options.ContrastRadius > 0)
        {
            _contrast = new LocalContrast(Side, Side, (float)options.ContrastRadius, (float)options.ContrastFloor);
        }

        _cosine = new AlignedBuffer(Side * Side);
        Windows.Cosine(_cosine.Span, Side, Side, (float)options.CosinePower);

        // The window is square, unless that would leave too little room at the ends of a long target.
        var (width, height) = TargetSize(first);
        float scale = (float)options.WindowScale, square = scale * MathF.Sqrt(width * height), least = (1 + scale) / 2;
        _scaleX = MathF.Max(square / width, least);
        _scaleY = MathF.Max(square / height, least);

        int halfWidth = Math.Max(2, (int)MathF.Round(Side / _scaleX / 2));
        int halfHeight = Math.Max(2, (int)MathF.Round(Side / _scaleY / 2));
        TargetCells = new Rectangle(Side / 2 - halfWidth, Side / 2 - halfHeight, 2 * halfWidth, 2 * halfHeight);
        TargetSide = Side / MathF.Sqrt(_scaleX * _scaleY);
    }

    public int Side { get; }

    /// <summary>Where the target is in the grid. A box of another size or shape is stretched onto the same cells.</summary>
    public Rectangle TargetCells { get; }

    /// <summary>The square root of the target's area, in cells.</summary>
    public float TargetSide { get; }

    public RealFft2D Fft { get; }

    /// <summary>The spectrum of the last window.</summary>
    public Spectrum Spectrum { get; }

    /// <summary>The normalised grid of the last window.</summary>
    public ReadOnlySpan<float> Patch => _patch.Span;

    /// <summary>The window around a box, in pixels.</summary>
    public Box Around(Box box)
    {
        var (width, height) = TargetSize(box);
        return Box.FromCenter(box.CenterX, box.CenterY, width * _scaleX, height * _scaleY);
    }

    public void Extract(in Plane luma, Box box)
    {
        PatchSampler.Sample(luma, Around(box), _patch.Span, Side, Side);
        Transform();
    }

    /// <summary>Extracts a distorted copy of <paramref name="sampled"/>, a grid that is not normalised yet.</summary>
    public void Extract(ReadOnlySpan<float> sampled, Matrix3x2 warp)
    {
        AffineWarp.Apply(warp, sampled, _patch.Span, Side);
        Transform();
    }

    private static (float Width, float Height) TargetSize(Box box) =>
        (Math.Clamp(box.Width, MinTargetSide, MaxTargetSide), Math.Clamp(box.Height, MinTargetSide, MaxTargetSide));

    private void Transform()
    {
        if (_contrast is null)
        {
            Normalization.Standardize(_patch.Span);
        }
        else
        {
            _contrast.Apply(_patch.Span);
        }

        Normalization.Taper(_patch.Span, _cosine.Span);
        Fft.Forward(_patch.Span, Spectrum);
    }
}
