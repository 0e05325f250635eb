using Pipeline.Abstractions;

namespace Pipeline.Engine.Tracking.Matching;

/// <summary>
/// Decides which detection belongs to which track, by overlap, nearness and colour, for the greatest total gain.
/// </summary>
internal sealed class TrackMatcher
{
    private const float LeastManualIoU = 0.2f;
    private const float LeastOverlapAcrossClasses = 0.5f;

    private const float NearAboveIoU = 0.3f;

    // A box this well covered is matched whatever its colours, so that tracks survive a lamp or a switch to infrared.
    private const float CertainAboveIoU = 0.6f;

    // A pair starts with some credit, to which its overlap is added, and pays for each way in which it differs.
    private const float Credit = 1.2f;
    private const float DistanceCost = 0.8f;
    private const float ColorCost = 3.5f;
    private const float WeaknessCost = 0.3f;

    private readonly LinearAssignment _assignment = new();

    /// <returns>Each track's detection, or <see cref="LinearAssignment.Unassigned"/>; valid until the next call.</returns>
    public ReadOnlySpan<int> Match(List<Track> tracks, DetectionSet detections)
    {
        _assignment.Reset(tracks.Count, detections.Count);
        for (int row = 0; row < tracks.Count; row++)
        {
            Box box = tracks[row].Active.BoxWhenAsked;
            var detected = tracks[row] as DetectedTrack;
            float reach = detected is null ? 0 : Reach(detected);
            var area = Box.FromCenter(
                box.CenterX, box.CenterY, MathF.Max(box.Width, 2 * reach), MathF.Max(box.Height, 2 * reach));
            foreach (int column in detections.Touching(area))
            {
                ref readonly Candidate candidate = ref detections[column];
                _assignment.Add(
                    row, column, detected is null ? ManualGain(box, candidate.Box) : Gain(detected, candidate, reach));
            }
        }

        return _assignment.Solve();
    }

    /// <summary>How far the object can be from its track's box, in pixels. The limits are in object sizes.</summary>
    private static float Reach(DetectedTrack track)
    {
        const float Least = 0.3f, Most = 2.5f;
        return MathF.Min(Most, Least + 3 * track.Spread) * MathF.Sqrt(track.Active.BoxWhenAsked.Area);
    }

    /// <summary>A good match outbids any detected track, so that one which doubles a manual target starves.</summary>
    private static float ManualGain(Box box, Box seen) =>
        box.IoU(seen) is var iou and >= LeastManualIoU ? 4 * iou : 0;

    private static float Gain(DetectedTrack track, in Candidate candidate, float reach)
    {
        Box box = track.Active.BoxWhenAsked, seen = candidate.Box;
        float iou = box.IoU(seen), distance = box.DistanceTo(seen) / reach;
        bool otherClass = candidate.Detection.Class != track.Class;
        if ((otherClass && iou < LeastOverlapAcrossClasses) || (distance > 1 && iou < NearAboveIoU))
        {
            return 0;
        }

        float resized = MathF.Abs(MathF.Log(seen.Height / box.Height));
        float gain = Credit + iou - resized - DistanceCost * distance * distance
            - ColorCost * track.Colors.DistanceTo(candidate.Colors) - WeaknessCost * (1 - candidate.Detection.Score);
        return MathF.Max(gain, (iou - CertainAboveIoU) / 10) * Priority(track.State);
    }

    private static float Priority(TrackState state) => state switch
    {
        TrackState.Tentative => 0.6f,
        TrackState.Hidden => 0.9f,
        _ => 1,
    };
}
