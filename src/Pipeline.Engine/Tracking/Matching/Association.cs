using Pipeline.Abstractions;
using Pipeline.Engine.Detectors;
using Pipeline.Engine.Video;

namespace Pipeline.Engine.Tracking.Matching;

/// <summary>Applies a detector's answer to a camera's tracks, in the stages of <see cref="Apply"/>.</summary>
internal sealed class Association(List<Track> tracks, Func<long> nextId)
{
    private readonly DetectionSet _detections = new();
    private readonly TrackMatcher _matcher = new();
    private readonly DriftScorer _scorer = new();
    private readonly BoxIndex _missed = new();

    public ClutterMap Clutter { get; } = new();

    public DetectionHints Hints { get; } = new();

    public void Apply(DetectionRequest answer, in TimedFrame current, SceneSetup setup)
    {
        TimedFrame seen = answer.Input;

        // 1. Set aside what is known to be clutter.
        DropClutter(answer, setup);
        _detections.Load(seen.Frame, answer.Detections, setup);

        // 2. Score the trackers, before the detections correct them.
        _scorer.Score(setup.Active, tracks, _detections, answer);
        if (setup.Challenger is not null)
        {
            _scorer.Score(setup.Challenger, tracks, _detections, answer);
        }

        // 3. Match the strong detections, and then the weak ones with the tracks that are left.
        List<int> matches = _matcher.Match(tracks, _detections, seen.Frame.Bounds, setup.Parameters);

        // 4. Correct the matched tracks. The others were missed, if the detector saw their place.
        _missed.Clear();
        for (int i = 0; i < matches.Count; i++)
        {
            Update(i, matches[i], answer, current.Now);
        }

        // 5. Start tracks from the strong detections that are left.
        StartTracks(seen, current, setup);

        // 6. Weak ones that are left get a closer view or, if they have had one, may be clutter.
        NoteClutter(answer, setup.Parameters);
        Hints.Update(answer, _detections, tracks, setup);
    }

    /// <summary>A confirmed object that stands where clutter is keeps its strong detections, but not the weak ones.</summary>
    private void DropClutter(DetectionRequest answer, SceneSetup setup)
    {
        for (int i = answer.Detections.Count - 1; i >= 0; i--)
        {
            Detection detection = answer.Detections[i];
            bool isWeak = detection.Score < setup.ThresholdsFor(detection.Class).Start;
            if ((isWeak || !IsOnActiveTrack(detection.Box, setup.Parameters.SamePlaceIoU))
                && Clutter.Contains(detection, answer.Covers(detection.Box), answer.Input.Now, setup))
            {
                answer.Detections.RemoveAt(i);
            }
        }
    }

    private void NoteClutter(DetectionRequest answer, TrackingParameters parameters)
    {
        for (int i = 0; i < _detections.Count; i++)
        {
            if (!_detections.IsTaken(i) && _detections[i] is { IsWeak: true, IsCrowded: false } weak && answer.Covers(weak.Box))
            {
                Clutter.Add(weak.Detection, answer.Input.Now, answer.Input.Now, parameters);
            }
        }
    }

    private bool IsOnActiveTrack(Box box, float leastIoU)
    {
        foreach (Track track in tracks)
        {
            if (track.State == TrackState.Active && track.Active.BoxWhenAsked.IoU(box) >= leastIoU)
            {
                return true;
            }
        }

        return false;
    }

    private void Update(int index, int match, DetectionRequest answer, double now)
    {
        Track track = tracks[index];
        bool matched = match != LinearAssignment.Unassigned;
        if (!matched && !answer.Covers(track.Active.BoxWhenAsked))
        {
            return;
        }

        switch (track)
        {
            case ManualTrack manual:
                manual.NoteDetector(matched);
                break;
            case DetectedTrack detected when matched:
                detected.Hit(_detections[match], answer.Input, now);
                break;
            case DetectedTrack detected:
                detected.Miss(answer.Input.Now);
                break;
        }

        if (!matched && track.State == TrackState.Active)
        {
            _missed.Add(index, track.Active.BoxWhenAsked);
        }
    }

    /// <summary>A new track starts on the frame that the detector saw, and catches up if that is not the present one.</summary>
    private void StartTracks(in TimedFrame seen, in TimedFrame current, SceneSetup setup)
    {
        for (int i = 0; i < _detections.Count && tracks.Count < setup.Options.MaxTracks; i++)
        {
            if (!_detections.IsTaken(i) && !_detections[i].IsWeak && !IsGroup(_detections[i].Detection, setup.Parameters))
            {
                _detections.Take(i);
                tracks.Add(new DetectedTrack(nextId(), seen, _detections[i], setup));
                if (seen.Now < current.Now)
                {
                    tracks[^1].Advance(current, setup);
                }
            }
        }
    }

    /// <summary>Whether a detection is one box round several tracks that got none, as <c>motion</c> gives.</summary>
    private bool IsGroup(Detection detection, TrackingParameters parameters)
    {
        int members = 0;
        foreach (int index in _missed.Touching(detection.Box))
        {
            Box box = tracks[index].Active.BoxWhenAsked;
            bool contained = box.Intersect(detection.Box).Area > parameters.GroupedAboveShare * box.Area;
            members += contained && tracks[index].Class == detection.Class ? 1 : 0;
        }

        return members > 1;
    }
}
