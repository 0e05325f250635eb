using System.Numerics;

namespace Detectors.Basic.Motion;

/// <summary>What stays about the same in an object's blobs.</summary>
internal readonly struct Appearance(Blob blob)
{
    // Standard deviations from frame to frame: of the log of the area, and of the mean brightness.
    private const float AreaSpread = 0.6f;
    private const float LumaSpread = 25;

    private readonly Vector2 _features = new(MathF.Log(blob.Cells.Count) / AreaSpread, blob.MeanLuma / LumaSpread);

    /// <summary>From 1, for the same, towards 0: a bell curve with long tails.</summary>
    public float Likeness(Appearance other)
    {
        float tail = 1 + Vector2.DistanceSquared(_features, other._features) / 8;
        return 1 / (tail * tail * tail * tail);
    }
}
