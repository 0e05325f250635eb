using Pipeline.Abstractions;
using Pipeline.Engine.Rules;
using Pipeline.Engine.Tracking;

namespace Pipeline.Engine.Alerts;

/// <summary>One alert on one camera. It fires once for each track.</summary>
/// <remarks>
/// A track that was there while the alert was off or cooling down fires only once it moves. So does one that starts where a
/// stationary track was lost. Otherwise a parked car would fire each evening, and after each reconnection.
/// </remarks>
/// <param name="previous">The same alert before a reload.</param>
internal sealed class AlertRule(string name, AlertSettings settings, TimeProvider time, AlertRule? previous = null)
{
    // As a share of the root of the box's area.
    private const float MovedByShare = 0.5f;
    private const int MostRemembered = 64;

    private static readonly TimeSpan StationaryAfter = TimeSpan.FromSeconds(10);

    private readonly Dictionary<long, WatchedTrack> _tracks = previous?._tracks ?? [];
    private readonly List<Box> _lostWhileStationary = previous?._lostWhileStationary ?? [];
    private long? _firedAt = previous?._firedAt;

    public string Name => name;

    public WeeklySchedule Schedule { get; } = new(settings.Schedule);

    private bool IsCoolingDown => _firedAt is { } then && time.GetElapsedTime(then).TotalSeconds < settings.CooldownSeconds;

    /// <param name="isOn">Whether it is armed and within its schedule.</param>
    public void Evaluate(bool isOn, SceneRules scene, IReadOnlyList<TrackSnapshot> tracks, List<RuleEvent> events)
    {
        foreach (RuleEvent happened in events)
        {
            if (happened.Type == EventTypes.TrackEnded)
            {
                End(happened.Track.Id);
            }
        }

        for (int i = 0; i < tracks.Count; i++)
        {
            TrackSnapshot track = tracks[i];
            if (track.State == TrackState.Active && track.Box.IsValid && settings.AppliesTo(track.Class)
                && scene.TimeInView(track.Id) is { } inView)
            {
                Evaluate(isOn && !IsCoolingDown, scene, track, inView, events);
            }
        }
    }

    private static bool IsApart(Box a, Box b) => a.DistanceTo(b) > MovedByShare * MathF.Sqrt(a.Area);

    private void Evaluate(bool mayFire, SceneRules scene, TrackSnapshot track, TimeSpan inView, List<RuleEvent> events)
    {
        WatchedTrack watched = Watch(track, inView);
        if (watched.HasFired)
        {
            return;
        }

        if (!mayFire)
        {
            watched.WaitsAt = track.Box;
            watched.Passage = null;
            return;
        }

        watched.WaitsAt = watched.WaitsAt is { } place && !IsApart(place, track.Box) ? place : null;
        watched.Passage = FindPassage(track.Id, watched.WaitsAt is not null, events) ?? watched.Passage;
        RuleEvent? cause = watched.Passage is { } passage
            && (settings.Zones.Length > 0 || inView.TotalSeconds >= settings.InsideSeconds)
            ? passage
            : watched.WaitsAt is null ? FindPresence(scene, track, inView) : null;

        // A manual target has no score, and is what its operator says.
        if (cause is { } found && !(track.Score < settings.MinScore))
        {
            watched.HasFired = true;
            _firedAt = time.GetTimestamp();
            events.Add(found with { Type = EventTypes.Alert, Alert = name, Track = track, Occupancy = null });
        }
    }

    // A fast object can enter and leave a zone between two frames on which it is judged, so an entry counts like a crossing.
    private RuleEvent? FindPassage(long trackId, bool isWaiting, List<RuleEvent> events)
    {
        foreach (RuleEvent happened in events)
        {
            bool isWanted = happened.Track.Id == trackId && happened.Type switch
            {
                EventTypes.LineCrossed => settings.Lines.Contains(happened.Line) && settings.Direction switch
                {
                    CountedDirection.Forward => happened.Direction == CrossingDirections.Forward,
                    CountedDirection.Backward => happened.Direction == CrossingDirections.Backward,
                    _ => true,
                },
                EventTypes.ZoneEntered => !isWaiting && settings.InsideSeconds == 0 && settings.Zones.Contains(happened.Zone),
                _ => false,
            };
            if (isWanted)
            {
                return happened;
            }
        }

        return null;
    }

    private RuleEvent? FindPresence(SceneRules scene, TrackSnapshot track, TimeSpan inView)
    {
        foreach (string zone in settings.Zones)
        {
            if (scene.TimeInside(track.Id, zone) is { } inside && inside.TotalSeconds >= settings.InsideSeconds)
            {
                return new RuleEvent(EventTypes.Alert, track) { Zone = zone, Duration = inside };
            }
        }

        return settings is { Zones: [], Lines: [] } && inView.TotalSeconds >= settings.InsideSeconds
            ? new RuleEvent(EventTypes.Alert, track) { Duration = inView }
            : null;
    }

    private WatchedTrack Watch(TrackSnapshot track, TimeSpan inView)
    {
        if (!_tracks.TryGetValue(track.Id, out WatchedTrack? watched))
        {
            Box? remembered = TakeRemembered(track.Box);
            _tracks[track.Id] = watched =
                new() { Place = track.Box, WaitsAt = remembered, IsStationary = remembered is not null };
        }

        if (IsApart(watched.Place, track.Box))
        {
            watched.Place = track.Box;
            watched.ArrivedAfter = inView;
            watched.IsStationary = false;
        }

        watched.IsStationary |= inView - watched.ArrivedAfter >= StationaryAfter;
        return watched;
    }

    private Box? TakeRemembered(Box box) => _lostWhileStationary.RemoveAll(place => !IsApart(place, box)) > 0 ? box : null;

    private void End(long trackId)
    {
        if (_tracks.Remove(trackId, out WatchedTrack? watched) && watched.IsStationary
            && (watched.HasFired || watched.WaitsAt is not null))
        {
            _lostWhileStationary.Add(watched.Place);
            _lostWhileStationary.RemoveRange(0, Math.Max(0, _lostWhileStationary.Count - MostRemembered));
        }
    }

    private sealed class WatchedTrack
    {
        public bool HasFired { get; set; }

        /// <summary>The box that it must move away from before its presence counts.</summary>
        public Box? WaitsAt { get; set; }

        /// <summary>A crossing or an entry that waits for the score or the time that the alert asks for.</summary>
        public RuleEvent? Passage { get; set; }

        /// <summary>Where it has been since it had been in view for <see cref="ArrivedAfter"/>.</summary>
        public Box Place { get; set; }

        public TimeSpan ArrivedAfter { get; set; }

        public bool IsStationary { get; set; }
    }
}
