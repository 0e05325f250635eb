using System.Numerics;
using Pipeline.Abstractions;
using Pipeline.Engine.Detectors;
using Pipeline.Engine.Detectors.Planning;
using Pipeline.Engine.Motion;
using Pipeline.Engine.Tracking.Matching;
using Pipeline.Engine.Video;

namespace Pipeline.Engine.Tracking;

/// <summary>A camera's tracks, oldest first, and the steps that concern several of them at once.</summary>
internal sealed class TrackSet
{
    private readonly List<Track> _tracks = [];
    private readonly BoxIndex _neighbors = new();
    private readonly Func<long> _nextId;
    private readonly Association _association;

    public TrackSet(Func<long> nextId)
    {
        _nextId = nextId;
        _association = new Association(_tracks, nextId);
    }

    public int Count => _tracks.Count;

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
        _tracks.Add(new ManualTrack(_nextId(), current, box, setup));
        return _tracks[^1].Id;
    }

    public void Advance(in TimedFrame current, SceneSetup setup)
    {
        _association.Clutter.Advance(current.CameraShift, current.Now - setup.Parameters.ClutterKeptSeconds);
        FindOccluded(setup.Parameters);
        foreach (Track track in _tracks)
        {
            track.Advance(current, setup);
        }
    }

    public void MarkAsked() => _tracks.ForEach(static track => track.MarkAsked());

    public void Absorb(DetectionRequest answer, in TimedFrame current, SceneSetup setup) =>
        _association.Apply(answer, current, setup);

    /// <summary>Forgets what was learned about places in the picture, after a break in the video.</summary>
    public void ForgetScene()
    {
        _association.Clutter.Clear();
        _association.Hints.Clear();
    }

    /// <summary>Tells the activity map which motion the tracks explain.</summary>
    public void Explain(ActivityMap activity)
    {
        // The margin covers limbs and the edges that an object has just left.
        const float Margin = 1.5f;
        foreach (Track track in _tracks)
        {
            if (track.State != TrackState.Hidden && track.Active.Box is var box)
            {
                activity.Explain(
                    Box.FromCenter(box.CenterX, box.CenterY, Margin * box.Width, box.Height + (Margin - 1) * box.Width));
            }
        }
    }

    /// <summary>Lists where and how soon the tracks need the detector.</summary>
    public void Describe(SceneDemand demand, in TimedFrame current, SceneSetup setup, LineProximity? isNearLine)
    {
        demand.Objects.Clear();
        demand.HasUnsettledTrack = false;
        foreach (Track track in _tracks)
        {
            if (track is DetectedTrack detected)
            {
                Vector2 step = detected.Velocity * (float)setup.Parameters.SteadySeconds;
                bool isNear = isNearLine?.Invoke(track.Active.Box, step, current.Frame) == true;
                demand.Objects.Add(detected.Demand(current.Now, setup.Options.GateRestSeconds, isNear));
                demand.HasUnsettledTrack |= track.State != TrackState.Active;
            }
        }

        _association.Hints.AddTo(demand, setup.Parameters);
    }

    /// <summary>Finishes the frame, and lists every track that there is to report.</summary>
    public void Settle(in TimedFrame current, SceneSetup setup, List<TrackSnapshot> into)
    {
        foreach (Track track in _tracks)
        {
            bool wasTentative = track.State == TrackState.Tentative;
            track.Settle(current, setup);
            if (track is DetectedTrack detected && detected.IsClutter(current.Now, setup))
            {
                var clutter = new Detection(track.Active.Box, detected.Score, track.Class);
                _association.Clutter.Add(clutter, double.NegativeInfinity, current.Now, setup.Parameters);
                track.End();
            }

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

    /// <summary>Of two objects that overlap, the one whose foot is lower in the picture is nearer to the camera.</summary>
    private void FindOccluded(TrackingParameters parameters)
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
                detected.IsOccluded = IsOccluded(detected, parameters);
            }
        }
    }

    private bool IsOccluded(DetectedTrack track, TrackingParameters parameters)
    {
        Box box = track.Active.Box;
        foreach (int index in _neighbors.Touching(box))
        {
            Box front = _tracks[index].Active.Box;
            if (front.Bottom > box.Bottom && front.Intersect(box).Area > parameters.OccludedAboveShare * box.Area)
            {
                return true;
            }
        }

        return false;
    }
}
