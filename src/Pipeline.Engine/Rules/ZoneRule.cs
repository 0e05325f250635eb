using Pipeline.Abstractions;
using Pipeline.Engine.Tracking;

namespace Pipeline.Engine.Rules;

/// <summary>Who is in one zone. A track enters at the outline but leaves a margin outside it, so jitter cannot flap.</summary>
internal sealed class ZoneRule(string name, ZoneSettings settings)
{
    private readonly Dictionary<long, Visit> _visits = [];
    private ZoneSettings _settings = settings;
    private Polygon _area = new(settings.Points);

    public string Name => name;

    public int Occupancy { get; private set; }

    /// <summary>Visitors stay, and the next frame judges them by the new outline.</summary>
    public void Apply(ZoneSettings changed, List<RuleEvent> into)
    {
        _settings = changed;
        _area = new Polygon(changed.Points);
        foreach (var (id, _) in _visits.Where(visit => !changed.AppliesTo(visit.Value.Track.Class)).ToList())
        {
            Leave(id, into);
        }
    }

    /// <param name="masked">A track in a mask can only leave.</param>
    public void Evaluate(TrackSnapshot track, FootPoint foot, bool masked, TimeSpan now, List<RuleEvent> into)
    {
        bool inside = _area.Contains(foot.Position);
        if (!_visits.TryGetValue(track.Id, out Visit? visit))
        {
            if (!inside || masked || !_settings.AppliesTo(track.Class))
            {
                return;
            }

            _visits[track.Id] = visit = new Visit(now);
        }

        visit.Track = track;
        visit.LastSeen = now;
        if (!inside && (!visit.Entered || _area.DistanceTo(foot) > _settings.Margin * foot.ObjectSize))
        {
            Leave(track.Id, into);
        }
        else if (!masked)
        {
            Stay(visit, into);
        }
    }

    /// <summary>Lets a track's time in the zone run on, whatever its place in the picture.</summary>
    public void Continue(TrackSnapshot track, TimeSpan now, List<RuleEvent> into)
    {
        if (_visits.TryGetValue(track.Id, out Visit? visit))
        {
            visit.Track = track;
            visit.LastSeen = now;
            Stay(visit, into);
        }
    }

    public void Leave(long trackId, List<RuleEvent> into)
    {
        if (_visits.Remove(trackId, out Visit? visit) && visit.Entered)
        {
            Occupancy--;
            into.Add(Report(EventTypes.ZoneExited, visit) with { Duration = visit.Duration });
        }
    }

    public void Close(List<RuleEvent> into)
    {
        foreach (long id in _visits.Keys.ToList())
        {
            Leave(id, into);
        }
    }

    private void Stay(Visit visit, List<RuleEvent> into)
    {
        if (!visit.Entered && visit.Duration.TotalSeconds >= _settings.EnterSeconds)
        {
            visit.Entered = true;
            Occupancy++;
            into.Add(Report(EventTypes.ZoneEntered, visit));
        }

        if (visit is { Entered: true, Loitered: false } && visit.Duration.TotalSeconds >= _settings.LoiterSeconds)
        {
            visit.Loitered = true;
            into.Add(Report(EventTypes.ZoneLoitering, visit) with { Duration = visit.Duration });
        }
    }

    private RuleEvent Report(string type, Visit visit) => new(type, visit.Track) { Zone = name, Occupancy = Occupancy };

    private sealed class Visit(TimeSpan since)
    {
        public TrackSnapshot Track { get; set; }

        public TimeSpan LastSeen { get; set; }

        public TimeSpan Duration => LastSeen - since;

        public bool Entered { get; set; }

        public bool Loitered { get; set; }
    }
}
