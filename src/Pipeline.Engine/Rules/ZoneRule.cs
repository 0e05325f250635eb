using Pipeline.Abstractions;
using Pipeline.Engine.Tracking;

namespace Pipeline.Engine.Rules;

/// <summary>Who is in one zone. A track enters at the outline but leaves a margin outside it, so jitter cannot flap.</summary>
internal sealed class ZoneRule(string name, ZoneSettings settings)
{
    private readonly Dictionary<long, Occupant> _occupants = [];
    private ZoneSettings _settings = settings;
    private Polygon _area = new(settings.Points);

    public string Name => name;

    public int Occupancy { get; private set; }

    public TimeSpan? TimeInside(long trackId) =>
        _occupants.GetValueOrDefault(trackId) is { Entered: true } occupant ? occupant.Duration : null;

    /// <summary>Occupants stay, and the next frame judges them by the new outline.</summary>
    public void Apply(ZoneSettings changed, List<RuleEvent> into)
    {
        _settings = changed;
        _area = new Polygon(changed.Points);
        foreach (var (id, _) in _occupants.Where(occupant => !changed.AppliesTo(occupant.Value.Track.Class)).ToList())
        {
            Leave(id, into);
        }
    }

    /// <param name="masked">A track in a mask can only leave.</param>
    public void Evaluate(TrackSnapshot track, FootPoint foot, bool masked, TimeSpan now, List<RuleEvent> into)
    {
        bool inside = _area.Contains(foot.Position);
        if (!_occupants.TryGetValue(track.Id, out Occupant? occupant))
        {
            if (!inside || masked || !_settings.AppliesTo(track.Class))
            {
                return;
            }

            _occupants[track.Id] = occupant = new Occupant(now);
        }

        occupant.Track = track;
        occupant.LastSeen = now;
        if (!inside && (!occupant.Entered || _area.DistanceTo(foot) > _settings.Margin * foot.ObjectSize))
        {
            Leave(track.Id, into);
        }
        else if (!masked)
        {
            Stay(occupant, into);
        }
    }

    /// <summary>Lets a track's time in the zone run on, whatever its place in the picture.</summary>
    public void Continue(TrackSnapshot track, TimeSpan now, List<RuleEvent> into)
    {
        if (_occupants.TryGetValue(track.Id, out Occupant? occupant))
        {
            occupant.Track = track;
            occupant.LastSeen = now;
            Stay(occupant, into);
        }
    }

    public void Leave(long trackId, List<RuleEvent> into)
    {
        if (_occupants.Remove(trackId, out Occupant? occupant) && occupant.Entered)
        {
            Occupancy--;
            into.Add(Report(EventTypes.ZoneExited, occupant) with { Duration = occupant.Duration });
        }
    }

    public void Close(List<RuleEvent> into)
    {
        foreach (long id in _occupants.Keys.ToList())
        {
            Leave(id, into);
        }
    }

    private void Stay(Occupant occupant, List<RuleEvent> into)
    {
        if (!occupant.Entered && occupant.Duration.TotalSeconds >= _settings.EnterSeconds)
        {
            occupant.Entered = true;
            Occupancy++;
            into.Add(Report(EventTypes.ZoneEntered, occupant));
        }

        if (occupant is { Entered: true, Loitered: false } && occupant.Duration.TotalSeconds >= _settings.LoiterSeconds)
        {
            occupant.Loitered = true;
            into.Add(Report(EventTypes.ZoneLoitering, occupant) with { Duration = occupant.Duration });
        }
    }

    private RuleEvent Report(string type, Occupant occupant) => new(type, occupant.Track) { Zone = name, Occupancy = Occupancy };

    private sealed class Occupant(TimeSpan since)
    {
        public TrackSnapshot Track { get; set; }

        public TimeSpan LastSeen { get; set; }

        public TimeSpan Duration => LastSeen - since;

        public bool Entered { get; set; }

        public bool Loitered { get; set; }
    }
}
