using Pipeline.Abstractions;

namespace Detectors.Basic.Motion;

/// <summary>Sums over changed cells.</summary>
/// <param name="Difference">Their distance from the background, in thresholds.</param>
/// <param name="Brighter">How many are brighter than the background.</param>
/// <param name="Shaded">How many are darker, but no more than a shadow makes them.</param>
internal readonly record struct CellSums(int Count, float Difference, float Luma, int Brighter, int Shaded, int Resting)
{
    // The sky still lights a shadow.
    private const float DeepestShade = 0.55f;

    public static CellSums Of(float difference, float now, float before, bool isResting) =>
        new(1, difference, now, now > before ? 1 : 0, now <= before && now > DeepestShade * before ? 1 : 0, isResting ? 1 : 0);

    public static CellSums operator +(CellSums a, CellSums b) => new(
        a.Count + b.Count, a.Difference + b.Difference, a.Luma + b.Luma,
        a.Brighter + b.Brighter, a.Shaded + b.Shaded, a.Resting + b.Resting);
}

/// <summary>Changed cells that are taken for one object, with their box in cells.</summary>
internal readonly record struct Blob(Box Box, CellSums Cells)
{
    private const float NearlyAll = 0.95f;

    // The mean distance from the background over the whole box, in thresholds.
    private const float SolidDifference = 1.3f;

    // Length over thickness. A walker has up to about 10, and a bus 4.
    private const float StreakElongation = 16;
    private const float FlatElongation = 5;
    private const float RippleCells = 3;

    /// <summary>The side of a square as large as the box.</summary>
    public float Size => MathF.Sqrt(Box.Area);

    public float MeanLuma => Cells.Luma / Cells.Count;

    public float MeanDifference => Cells.Difference / Cells.Count;

    /// <summary>Whether it only adds light, as lamps do, and the rain, snow and insects that they shine on.</summary>
    public bool IsGlow => Cells.Brighter >= NearlyAll * Cells.Count;

    /// <summary>Whether it fills its box and stands out well, unlike the scraps that leaves and ripples make.</summary>
    public bool IsSolid => Cells.Difference > SolidDifference * Box.Area;

    public bool IsShade => Cells.Shaded >= NearlyAll * Cells.Count;

    /// <summary>Whether it is at rest, and more than a patch of light or shade.</summary>
    public bool IsStanding => 4 * Cells.Resting >= 3 * Cells.Count && !IsGlow && !IsShade;

    /// <summary>Whether it is too thin for an object: a raindrop's trail, a thread, a ripple, or a shadow lying flat.</summary>
    public bool IsStreak => Box.Width * Box.Width + Box.Height * Box.Height
        > Cells.Count * ((IsShade || Box.Height <= RippleCells) && Box.Width > Box.Height ? FlatElongation : StreakElongation);
}
