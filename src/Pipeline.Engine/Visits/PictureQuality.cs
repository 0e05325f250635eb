using Pipeline.Abstractions;
using Pipeline.Engine.Imaging;
using Pipeline.Engine.Tracking;

namespace Pipeline.Engine.Visits;

/// <summary>
/// How well a frame shows a track: large, sure, whole, clear of the border and not behind another.
/// </summary>
internal static class PictureQuality
{
    // In the source's pixels. A larger object is scaled down in its picture anyway.
    private const float LargeEnough = 200;
    private const float CutByBorder = 0.5f;
    private const float BorderShare = 0.005f;
    private const float CostOfOverlap = 0.7f;

    /// <summary>The quality if nothing is in the way, which is cheap to find.</summary>
    public static float Unobstructed(in TrackSnapshot track, in Frame frame)
    {
        Box box = track.Box;
        float margin = BorderShare * frame.SourceWidth;
        bool isCut = box.X < margin || box.Y < margin || box.Right > frame.SourceWidth - margin
            || box.Bottom > frame.SourceHeight - margin;
        float confidence = float.IsFinite(track.Confidence) ? track.Confidence : 0;

        // Near the border the crop cannot be centred, and then does not say which of two people is meant.
        float side = EventPicture.Surroundings * MathF.Max(box.Width, box.Height);
        Box crop = Box.FromCenter(box.CenterX, box.CenterY, side, side);
        float centered = crop.Intersect(frame.ToSource(frame.Bounds)).Area / crop.Area;
        return centered * (track.Score ?? 1) * confidence * MathF.Min(
            LargeEnough, MathF.Sqrt(box.Area)) * (isCut ? CutByBorder : 1);
    }

    /// <summary>The factor by which other tracks lower it.</summary>
    public static float Clearness(in TrackSnapshot track, IReadOnlyList<TrackSnapshot> all)
    {
        float covered = 0;
        for (int i = 0; i < all.Count; i++)
        {
            if (all[i].Id != track.Id && all[i].State != TrackState.Ended && all[i].Box.IsValid)
            {
                covered = MathF.Max(covered, all[i].Box.Intersect(track.Box).Area / track.Box.Area);
            }
        }

        return 1 - CostOfOverlap * covered;
    }
}
