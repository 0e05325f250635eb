using Pipeline.Abstractions;
using Pipeline.Engine.Tracking;

namespace Pipeline.Engine.Cameras;

/// <summary>Compares finished tracks with the labels. Nothing flows back from here to a tracker.</summary>
internal static class GroundTruthScorer
{
    /// <param name="labeledTarget">The track that single-target labels describe.</param>
    public static void Score(
        CameraSettings settings, long frameIndex, IReadOnlyList<TrackSnapshot> tracks, long? labeledTarget, SceneTracker scene,
        ICameraObserver observer)
    {
        if (settings.GroundTruth is not { } truth || truth.At(frameIndex) is not { IsEmpty: false } labels)
        {
            return;
        }

        for (int i = 0; i < tracks.Count; i++)
        {
            TrackSnapshot track = tracks[i];
            Box? match = truth.IsSingleTarget ? (track.Id == labeledTarget ? labels[0] : null)
                : track.State == TrackState.Active ? MostOverlapped(labels, track.Box)
                : null;
            if (match is not { } label)
            {
                continue;
            }

            observer.Scored(new TrackerLabel(settings.Scene.Tracker.Name, TrackerRole.Active), label.DistanceTo(track.Box),
                label.IoU(track.Box));
            if (settings.Scene.Challenger is { } challenger && scene.ChallengerBox(track.Id) is { } box)
            {
                observer.Scored(
                    new TrackerLabel(challenger.Name, TrackerRole.Challenger), label.DistanceTo(box), label.IoU(box));
            }
        }
    }

    private static Box? MostOverlapped(ReadOnlySpan<Box> labels, Box box)
    {
        Box? best = null;
        float bestIoU = 0;
        foreach (Box label in labels)
        {
            float iou = label.IoU(box);
            if (iou > bestIoU)
            {
                best = label;
                bestIoU = iou;
            }
        }

        return best;
    }
}
