using Pipeline.Abstractions;
using Pipeline.Engine.Tracking.Detecting;
using Pipeline.Engine.Tracking.Matching;

namespace Pipeline.Engine.Tracking;

/// <summary>A camera's tracks, oldest first, and the steps that concern several of them at once.</summary>
internal sealed class TrackSet(Func<long> nextId)
{
    private const float CoveredAboveShare = 0.3f;
    private const float ContainedAboveShare = 0.6f;

    private readonly List<Track> _tracks = [];
    private readonly DetectionSet _detections = new();
    private readonly TrackMatcher _matcher = new();
    private readonly DriftScorer _scorer = new();
    private readonly BoxIndex _neighbors = new();

    public int Count => _tracks.Count;

    /// <summary>Whether some track's fate hangs on the detector's next look.</summary>
    public bool IsUnsettled => _tracks.Exists(static track => track is DetectedTrack { State: not TrackState.Active });

    public Track? Find(long id)
    {
        foreach (Track track in _tracks)
        {
            if (track.Id == id)
            {
                return track;
            }
        }

        return null;
    }

    public long AddManual(in TimedFrame current, Box box, SceneSetup setup)
    {
        _tracks.Add(new ManualTrack(nextId(), current, box, setup));
        return _tracks[^1].Id;
    }

    public void Advance(in TimedFrame current, SceneSetup setup)
    {
        FindCovered();
        foreach (Track track in _tracks)
        {
            track.Advance(current, setup);
        }
    }

    public void MarkAsked() => _tracks.ForEach(static track => track.MarkAsked());

    /// <summary>Scores the trackers against the detector's answer, corrects the tracks by it, and starts new ones.</summary>
    public void Absorb(DetectionRequest request, in TimedFrame current, SceneSetup setup)
    {
        _detections.Load(request.Input.Frame, request.Detections);
        _scorer.Score(setup.Active, _tracks, _detections, current.Frame);
        if (setup.Challenger is not null)
        {
            _scorer.Score(setup.Challenger, _tracks, _detections, current.Frame);
        }

        ReadOnlySpan<int> matches = _matcher.Match(_tracks, _detections);
        for (int i = 0; i < matches.Length; i++)
        {
            Tell(_tracks[i], matches[i], current.Now);
        }

        StartTracks(request.Input, current, setup);
    }

    /// <summary>Finishes the frame, and lists every track that there is to report.</summary>
    public void Settle(in TimedFrame current, SceneSetup setup, List<TrackSnapshot> into)
    {
        foreach (Track track in _tracks)
        {
            bool wasTentative = track.State == TrackState.Tentative;
            track.Settle(current, setup);
            if (track.State != TrackState.Ended || !wasTentative)
            {
                into.Add(track.Snapshot(current.Frame));
            }

            if (track.State == TrackState.Ended)
            {
                track.End();
            }
        }

        RemoveEnded();
    }

    /// <summary>Ends the chosen tracks, the newest first, and lists the confirmed ones.</summary>
    public int End(Predicate<Track> chosen, in Frame frame, List<TrackSnapshot> into, int atMost = int.MaxValue)
    {
        int ended = 0, place = into.Count;
        for (int i = _tracks.Count - 1; i >= 0 && ended < atMost; i--)
        {
            Track track = _tracks[i];
            if (chosen(track))
            {
                bool confirmed = track.State != TrackState.Tentative;
                track.End();
                ended++;
                if (confirmed)
                {
                    into.Add(track.Snapshot(frame));
                }
            }
        }

        into.Reverse(place, into.Count - place);
        RemoveEnded();
        return ended;
    }

    private void RemoveEnded() => _tracks.RemoveAll(static track => track.State == TrackState.Ended);

    private void Tell(Track track, int match, double now)
    {
        bool matched = match != LinearAssignment.Unassigned;
        if (matched)
        {
            _detections.Take(match);
        }

        switch (track)
        {
            case ManualTrack manual:
                manual.NoteDetector(matched);
                break;
            case DetectedTrack detected when matched:
                detected.Hit(_detections[match], now);
                break;
            case DetectedTrack detected:
                detected.Miss();
                break;
        }
    }

    /// <summary>A new track starts on the frame that the detector saw, and catches up if that is not the present one.</summary>
    private void StartTracks(in TimedFrame seen, in TimedFrame current, SceneSetup setup)
    {
        for (int i = 0; i < _detections.Count && _tracks.Count < setup.Options.MaxTracks; i++)
        {
            if (!_detections.IsTaken(i) && !IsGroup(_detections[i].Detection))
            {
                _detections.Take(i);
                _tracks.Add(new DetectedTrack(nextId(), seen, _detections[i], setup));
                if (seen.Now < current.Now)
                {
                    _tracks[^1].Advance(current, setup);
                }
            }
        }
    }

    /// <summary>Whether a detection is one box round several tracks that got none, as <c>motion</c> gives.</summary>
    private bool IsGroup(Detection detection)
    {
        int members = 0;
        foreach (int index in _neighbors.Touching(detection.Box))
        {
            Track track = _tracks[index];
            Box box = track.Active.BoxWhenAsked;
            bool contained = box.Intersect(detection.Box).Area > ContainedAboveShare * box.Area;
            members += contained && !track.WasDetected && track.Class == detection.Class ? 1 : 0;
        }

        return members > 1;
    }

    /// <summary>Of two objects that overlap, the one whose foot is lower in the picture is nearer to the camera.</summary>
    private void FindCovered()
    {
        _neighbors.Clear();
        for (int i = 0; i < _tracks.Count; i++)
        {
            if (_tracks[i].State == TrackState.Active)
            {
                _neighbors.Add(i, _tracks[i].Active.Box);
            }
        }

        foreach (Track track in _tracks)
        {
            if (track is DetectedTrack detected)
            {
                detected.IsCovered = IsCovered(detected);
            }
        }
    }

    private bool IsCovered(DetectedTrack track)
    {
        Box box = track.Active.Box;
        foreach (int index in _neighbors.Touching(box))
        {
            Box front = _tracks[index].Active.Box;
            if (front.Bottom > box.Bottom && front.Intersect(box).Area > CoveredAboveShare * box.Area)
            {
                return true;
            }
        }

        return false;
    }
}
