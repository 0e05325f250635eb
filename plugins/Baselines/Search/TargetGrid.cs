using Pipeline.Abstractions;

namespace Baselines.Search;

/// <summary>
/// The target's size in working pixels. It is fixed by the first box, and later boxes of any size or shape are
/// stretched onto it. For a target of ordinary size a working pixel is a pixel of the frame.
/// </summary>
internal readonly record struct TargetGrid(int Width, int Height)
{
    public const int MinSide = 16;
    public const int MaxSide = 256;

    /// <summary>A side shorter than this has too little in it to recognise, so it borrows from its surroundings.</summary>
    public const float MinExtent = 8;

    public static TargetGrid For(Box box, int maxSide)
    {
        var (width, height) = Extent(box);
        float scale = MathF.Min(1, maxSide / MathF.Max(width, height));
        return new(Math.Max(MinSide, (int)MathF.Round(width * scale)), Math.Max(MinSide, (int)MathF.Round(height * scale)));
    }

    /// <summary>The size of the part of the frame that stands for a box.</summary>
    public static (float Width, float Height) Extent(Box box) =>
        (MathF.Max(MinExtent, box.Width), MathF.Max(MinExtent, box.Height));

    /// <summary>Intersection over union of the target and a shifted copy of it.</summary>
    public float IoUAt(Shift shift) => new Box(0, 0, Width, Height).IoU(new Box(shift.X, shift.Y, Width, Height));
}
