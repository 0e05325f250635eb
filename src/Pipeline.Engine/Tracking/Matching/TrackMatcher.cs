using Pipeline.Abstractions;

namespace Pipeline.Engine.Tracking.Matching;

/// <summary>Decides which detection belongs to which track. Each stage is one assignment, for the greatest total gain.</summary>
internal sealed class TrackMatcher
{
    private readonly LinearAssignment _assignment = new();
    private readonly List<int> _matches = [];

    /// <summary>Takes the matched detections from the set.</summary>
    /// <returns>Each track's detection, or <see cref="LinearAssignment.Unassigned"/>; valid until the next call.</returns>
    public List<int> Match(List<Track> tracks, DetectionSet detections, Box frame, TrackingParameters parameters)
    {
        _matches.Clear();
        for (int i = 0; i < tracks.Count; i++)
        {
            _matches.Add(LinearAssignment.Unassigned);
        }

        Assign(tracks, detections, frame, parameters, weak: false);
        Assign(tracks, detections, frame, parameters, weak: true);
        return _matches;
    }

    /// <summary>How far the object can be from its track's box, in pixels.</summary>
    private static float Reach(DetectedTrack track, TrackingParameters parameters) =>
        MathF.Min(parameters.MostReach, parameters.LeastReach + 3 * track.Spread) * MathF.Sqrt(track.Active.BoxWhenAsked.Area);

    /// <summary>A good match outbids any detected track, so that one which duplicates a manual target ends.</summary>
    private static float ManualGain(Box box, Box seen, TrackingParameters parameters) =>
        box.IoU(seen) is var iou && iou >= parameters.ManualIoU ? 4 * iou : 0;

    /// <summary>A pair starts with some credit, gains its IoU, and pays for each way in which it differs.</summary>
    private static float Gain(DetectedTrack track, in Candidate candidate, float reach, Box frame, TrackingParameters parameters)
    {
        Box box = track.Active.BoxWhenAsked, seen = candidate.Box;
        if (box.Intersect(frame) is { IsValid: true } visible && visible.IoU(seen) > box.IoU(seen))
        {
            box = visible;
        }

        float iou = box.IoU(seen), distance = box.DistanceTo(seen) / reach;
        if ((candidate.Detection.Class != track.Class && iou < parameters.OtherClassIoU)
            || (candidate.IsWeak && iou < parameters.WeakIoU)
            || (distance > 1 && iou < parameters.NearAboveIoU))
        {
            return 0;
        }

        float colors = track.Colors.DistanceTo(candidate.Colors);
        if (candidate.IsWeak && colors > parameters.MostWeakColorDistance)
        {
            return 0;
        }

        float resized = MathF.Abs(MathF.Log(seen.Height / box.Height));
        float gain = parameters.MatchCredit + iou - resized - parameters.DistanceCost * distance * distance
            - parameters.ColorCost * colors
            - parameters.WeaknessCost * (1 - candidate.Detection.Score);

        // A box that fits this well is matched whatever its colours, so that tracks survive a lamp or a switch to infrared.
        return MathF.Max(gain, (iou - parameters.CertainAboveIoU) / 10) * track.State switch
        {
            TrackState.Tentative => parameters.TentativeWeight,
            TrackState.Hidden => parameters.HiddenWeight,
            _ => 1,
        };
    }

    /// <summary>Matches the tracks that have no detection yet with the strong detections, or with the weak ones.</summary>
    private void Assign(List<Track> tracks, DetectionSet detections, Box frame, TrackingParameters parameters, bool weak)
    {
        _assignment.Reset(tracks.Count, detections.Count);
        for (int row = 0; row < tracks.Count; row++)
        {
            // A weak detection continues a track, but does not bring back one that is hidden.
            if (_matches[row] != LinearAssignment.Unassigned
                || (weak && tracks[row] is { State: TrackState.Hidden, WasDetected: false }))
            {
                continue;
            }

            Box box = tracks[row].Active.BoxWhenAsked;
            var detected = tracks[row] as DetectedTrack;
            float reach = detected is null ? 0 : Reach(detected, parameters);
            var area =
                Box.FromCenter(box.CenterX, box.CenterY, MathF.Max(box.Width, 2 * reach), MathF.Max(box.Height, 2 * reach));
            foreach (int column in detections.Touching(area))
            {
                ref readonly Candidate candidate = ref detections[column];
                if (candidate.IsWeak == weak && !detections.IsTaken(column))
                {
                    _assignment.Add(row, column, detected is null
                        ? ManualGain(box, candidate.Box, parameters)
                        : Gain(detected, candidate, reach, frame, parameters));
                }
            }
        }

        ReadOnlySpan<int> solved = _assignment.Solve();
        for (int row = 0; row < solved.Length; row++)
        {
            if (solved[row] != LinearAssignment.Unassigned)
            {
                _matches[row] = solved[row];
                detections.Take(solved[row]);
            }
        }
    }
}
