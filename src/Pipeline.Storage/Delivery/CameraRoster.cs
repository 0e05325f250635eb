using System.Collections.Concurrent;
using Pipeline.Abstractions;

namespace Pipeline.Storage.Delivery;

/// <summary>
/// The cameras that this worker runs, as they stand now: sinks read the log late, or start in the middle of it.
/// A change costs the same however many cameras there are, and leaves the outlines of the others as they are.
/// </summary>
internal sealed class CameraRoster
{
    private readonly Lock _gate = new();
    private readonly SortedDictionary<string, CameraOutline> _outlines = new(StringComparer.Ordinal);

    // A camera's first events can come before its outline.
    private readonly Dictionary<string, State> _states = [];
    private IReadOnlyList<CameraOutline>? _list;

    /// <summary>The same object until a camera comes, goes, changes its rules, or goes up or down.</summary>
    public IReadOnlyList<CameraOutline> Current
    {
        get
        {
            lock (_gate)
            {
                return _list ??= [.. _outlines.Values];
            }
        }
    }

    public void Replace(IReadOnlyList<CameraOutline> cameras)
    {
        lock (_gate)
        {
            _outlines.Keys.Except(cameras.Select(camera => camera.Name)).ToList().ForEach(Remove);
            cameras.ToList().ForEach(Put);
        }
    }

    public void Put(CameraOutline camera)
    {
        lock (_gate)
        {
            State state = StateOf(camera.Name);
            if (!_outlines.TryGetValue(camera.Name, out CameraOutline? old) || old.IsUp != state.IsUp
                || !old.Zones.SequenceEqual(camera.Zones) || !old.Lines.SequenceEqual(camera.Lines))
            {
                _outlines[camera.Name] = camera with { IsUp = state.IsUp, Occupancy = state.Occupancy };
                _list = null;
            }
        }
    }

    public void Remove(string camera)
    {
        lock (_gate)
        {
            _states.Remove(camera);
            _list = _outlines.Remove(camera) ? null : _list;
        }
    }

    public void Note(CameraEvent happened)
    {
        lock (_gate)
        {
            State state = StateOf(happened.Camera);
            if (state.Epoch != happened.Epoch)
            {
                // A node that loses a lease reports no exits.
                state.Epoch = happened.Epoch;
                state.Occupancy.Clear();
            }

            if (happened is { Zone: { } zone, Occupancy: { } count })
            {
                state.Occupancy[zone] = count;
            }
            else if (happened.Type is EventTypes.CameraUp or EventTypes.CameraDown
                or EventTypes.DetectorUp or EventTypes.DetectorDown)
            {
                state.IsUp = happened.Type is EventTypes.CameraUp or EventTypes.DetectorUp;
                if (_outlines.TryGetValue(happened.Camera, out CameraOutline? outline))
                {
                    Put(outline);
                }
            }
        }
    }

    private State StateOf(string camera) => _states.TryGetValue(camera, out State? state) ? state : _states[camera] = new();

    private sealed class State
    {
        public bool? IsUp { get; set; }

        public long Epoch { get; set; }

        public ConcurrentDictionary<string, int> Occupancy { get; } = [];
    }
}
