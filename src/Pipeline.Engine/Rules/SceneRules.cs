using System.Collections.Immutable;
using System.Numerics;
using System.Runtime.InteropServices;
using Pipeline.Abstractions;
using Pipeline.Engine.Motion;
using Pipeline.Engine.Tracking;

namespace Pipeline.Engine.Rules;

/// <summary>Turns one camera's tracks into events. One thread calls it; any may read its properties.</summary>
internal sealed class SceneRules
{
    private const float MovedByShare = 0.25f;

    private readonly Dictionary<long, KnownTrack> _tracks = [];
    private readonly List<RuleEvent> _causedByApply = [];
    private readonly TentativePaths _tentative = new();
    private ZoneRule[] _zones = [];
    private LineRule[] _lines = [];
    private ImmutableDictionary<string, int> _occupancy = [];
    private long _round;
    private bool _isResting;

    public SceneRules(RuleSettings settings) => Apply(settings);

    public IgnoreMasks Masks { get; private set; } = new([]);

    /// <summary>The tracks in each zone. A change replaces the whole dictionary.</summary>
    public IReadOnlyDictionary<string, int> Occupancy => _occupancy;

    /// <summary>From a track's start until it was last seen. Null unless it has started and not ended.</summary>
    public TimeSpan? TimeInView(long trackId) =>
        _tracks.TryGetValue(trackId, out KnownTrack known) ? known.LastSeen - known.Since : null;

    /// <summary>Null unless the track has entered that zone and not left it.</summary>
    public TimeSpan? TimeInside(long trackId, string zone)
    {
        foreach (ZoneRule rule in _zones)
        {
            if (rule.Name == zone)
            {
                return rule.TimeInside(trackId);
            }
        }

        return null;
    }

    public bool IsInAnyZone(long trackId)
    {
        foreach (ZoneRule rule in _zones)
        {
            if (rule.TimeInside(trackId) is not null)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Zones and lines keep their state by name. The exits from a removed zone come with the next frame.</summary>
    public void Apply(RuleSettings settings)
    {
        foreach (ZoneRule removed in _zones.Where(zone => !settings.Zones.ContainsKey(zone.Name)))
        {
            removed.Close(_causedByApply);
        }

        _zones = [.. settings.Zones.Select(zone => Array.Find(_zones, old => old.Name == zone.Key) ?? new(zone.Key, zone.Value))];
        _lines = [.. settings.Lines.Select(line => Array.Find(_lines, old => old.Name == line.Key) ?? new(line.Key, line.Value))];
        Array.ForEach(_zones, zone => zone.Apply(settings.Zones[zone.Name], _causedByApply));
        Array.ForEach(_lines, line => line.Apply(settings.Lines[line.Name]));
        Masks = new IgnoreMasks(settings.Masks.Values);
        _occupancy = _zones.ToImmutableDictionary(zone => zone.Name, zone => zone.Occupancy);
    }

    /// <summary>Adds what happened on this frame. A track that is no longer in <paramref name="tracks"/> has ended.</summary>
    /// <param name="view">Zones and lines rest while the camera pans or zooms, and allow for its shaking.</param>
    public void Evaluate(in Frame frame, IReadOnlyList<TrackSnapshot> tracks, List<RuleEvent> into, ViewStatus view = default)
    {
        _isResting = view.State == ViewState.Moving;
        Box shake = frame.ToSource(new Box(view.Offset.X, view.Offset.Y, 0, 0));
        BeginRound(into);
        for (int i = 0; i < tracks.Count; i++)
        {
            TrackSnapshot track = tracks[i];
            Box steadied = track.Box with { X = track.Box.X - shake.X, Y = track.Box.Y - shake.Y };
            var foot = FootPoint.Of(steadied, frame.SourceWidth, frame.SourceHeight);
            if (track.State == TrackState.Tentative && track.Box.IsValid && !_isResting && !_tracks.ContainsKey(track.Id))
            {
                _tentative.Add(track.Id, foot, frame.Timestamp, _round);
            }
            else if (track.State == TrackState.Active && track.Box.IsValid)
            {
                // The events carry the present box, which is the one that their snapshot shows.
                foreach (var (earlier, time) in CollectionsMarshal.AsSpan(_tentative.Take(track.Id)))
                {
                    Evaluate(track, earlier, time, into);
                }

                Evaluate(track, foot, frame.Timestamp, into);
            }
            else if (track.State != TrackState.Ended && _tracks.TryGetValue(track.Id, out KnownTrack known))
            {
                // A hidden track's box is a guess, so it stays where it was last seen.
                _tracks[track.Id] = known with { Round = _round, IsDisplaced = known.IsDisplaced || _isResting };
            }

            if (track.IsUnverified)
            {
                LeaveZones(track.Id, into);
            }
        }

        EndRound(into);
    }

    /// <summary>Ends every track where it was last seen: for a break in the video, or a camera that stops.</summary>
    public void EndAll(List<RuleEvent> into)
    {
        BeginRound(into);
        EndRound(into);
    }

    private void BeginRound(List<RuleEvent> into)
    {
        _round++;
        into.AddRange(_causedByApply);
        _causedByApply.Clear();
    }

    private void Evaluate(TrackSnapshot track, FootPoint foot, TimeSpan now, List<RuleEvent> into)
    {
        bool masked = !track.IsManual && Masks.Covers(foot, track.Class);
        if (!_tracks.TryGetValue(track.Id, out KnownTrack known))
        {
            if (masked)
            {
                return;
            }

            known = known with { Since = now };
            into.Add(new RuleEvent(EventTypes.TrackStarted, track));
        }

        // What only the camera's motion has put somewhere else keeps its zones, until it moves by itself.
        bool isDisplaced = _isResting || known.IsDisplaced;
        Vector2? placedAt = isDisplaced ? foot.Pixels
            : known.PlacedAt is { } place && Vector2.Distance(place, foot.Pixels) < MovedByShare * foot.ObjectSize ? place
            : null;
        _tracks[track.Id] = new KnownTrack(track, known.Since, now, _round, placedAt);
        foreach (ZoneRule zone in track.IsUnverified || _isResting ? [] : _zones)
        {
            if (placedAt is null)
            {
                zone.Evaluate(track, foot, masked, now, into);
            }
            else
            {
                zone.Continue(track, now, into);
            }
        }

        foreach (LineRule line in _lines)
        {
            if (masked || isDisplaced)
            {
                line.Forget(track.Id);
            }
            else
            {
                line.Evaluate(track, foot, into);
            }
        }
    }

    private void LeaveZones(long trackId, List<RuleEvent> into)
    {
        foreach (ZoneRule zone in _zones)
        {
            zone.Leave(trackId, into);
        }
    }

    private void EndRound(List<RuleEvent> into)
    {
        _tentative.EndRound(_round);
        foreach (var (_, known) in _tracks)
        {
            if (known.Round != _round)
            {
                End(known, into);
            }
        }

        foreach (ZoneRule zone in _zones)
        {
            _occupancy = _occupancy.SetItem(zone.Name, zone.Occupancy);
        }
    }

    private void End(KnownTrack known, List<RuleEvent> into)
    {
        long id = known.Track.Id;
        _tracks.Remove(id);
        LeaveZones(id, into);
        Array.ForEach(_lines, line => line.Forget(id));
        into.Add(new RuleEvent(EventTypes.TrackEnded, known.Track) { Duration = known.LastSeen - known.Since });
    }

    /// <param name="PlacedAt">Where the camera's motion left it, if it has not moved since.</param>
    /// <param name="IsDisplaced">The camera moved while it was hidden.</param>
    private readonly record struct KnownTrack(
        TrackSnapshot Track, TimeSpan Since, TimeSpan LastSeen, long Round, Vector2? PlacedAt, bool IsDisplaced = false);
}
