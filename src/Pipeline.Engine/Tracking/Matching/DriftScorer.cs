using Pipeline.Abstractions;
using Pipeline.Engine.Detectors;
using Pipeline.Engine.Tracking.Following;

namespace Pipeline.Engine.Tracking.Matching;

/// <summary>
/// Judges a tracker without labels: of the objects that the detector saw last time, how near is each box to a detection now?
/// Each tracker's boxes are matched afresh, because the tracks' own matches were made on the active one's and would favour it.
/// </summary>
internal sealed class DriftScorer
{
    private const float LeastIoU = 0.3f;

    private readonly LinearAssignment _assignment = new();
    private readonly List<Box> _boxes = [];

    public void Score(TrackerSlot slot, List<Track> tracks, DetectionSet detections, DetectionRequest answer)
    {
        Frame frame = answer.Input.Frame;
        _boxes.Clear();
        foreach (Track track in tracks)
        {
            BoxEstimator? estimator = slot.Label.Role == TrackerRole.Active ? track.Active : track.Challenger;
            if (track.WasDetected && track.State != TrackState.Tentative && estimator is { Tracker.IsReplaced: false }
                && answer.Covers(track.Active.BoxWhenAsked))
            {
                _boxes.Add(estimator.BoxWhenAsked);
            }
        }

        ReadOnlySpan<int> matches = Match(detections);
        for (int i = 0; i < matches.Length; i++)
        {
            if (matches[i] == LinearAssignment.Unassigned)
            {
                slot.Observer.TrackLost(slot.Label);
                continue;
            }

            Box seen = detections[matches[i]].Box;
            slot.Observer.Drifted(
                slot.Label, frame.ToSource(_boxes[i]).DistanceTo(frame.ToSource(seen)), _boxes[i].IoU(seen));
        }
    }

    private ReadOnlySpan<int> Match(DetectionSet detections)
    {
        _assignment.Reset(_boxes.Count, detections.Count);
        for (int row = 0; row < _boxes.Count; row++)
        {
            foreach (int column in detections.Touching(_boxes[row]))
            {
                float iou = _boxes[row].IoU(detections[column].Box);
                _assignment.Add(row, column, iou >= LeastIoU ? iou : 0);
            }
        }

        return _assignment.Solve();
    }
}
