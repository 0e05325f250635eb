using Pipeline.Abstractions;
using Pipeline.Engine.Plugins;
using Pipeline.Engine.Tracking;
using Pipeline.Engine.Video;

namespace Pipeline.Engine.Batch;

/// <summary>
/// Follows one target from its box on the first frame. Every frame gets exactly one track, also when the target is lost.
/// </summary>
internal sealed class SingleTargetFileTracker(Configured<TrackerFactory> tracker, Box first)
    : FileTracker(new SceneSettings { Tracker = tracker })
{
    private readonly TrackSnapshot[] _latest = new TrackSnapshot[1];
    private (int Width, int Height) _size;

    protected override IReadOnlyList<TrackSnapshot> Advance(PooledFrame frame)
    {
        (int Width, int Height) size = (frame.Frame.SourceWidth, frame.Frame.SourceHeight);
        if (_size == default)
        {
            Scene.Follow(frame.Frame, first);
            _latest[0] = new TrackSnapshot(1, TrackState.Active, first, 1, "", IsManual: true);
        }
        else if (size != _size)
        {
            Restart(frame.Frame, _latest[0].Box.Scale((float)size.Width / _size.Width, (float)size.Height / _size.Height));
        }

        // A camera ends its tracks at a jump in time. Here there is nothing else to follow, so the search goes on.
        _size = size;
        frame.FollowsBreak = false;
        _latest[0] = Scene.Process(frame) is [.., { State: not TrackState.Ended } track]
            ? track with { Id = 1 }
            : _latest[0] with { State = TrackState.Hidden, Confidence = 0 };
        return _latest;
    }

    private void Restart(in Frame frame, Box box)
    {
        Scene.EndAll();
        _latest[0] = _latest[0] with { Box = box };
        if (frame.FromSource(box).Intersect(frame.Bounds).IsValid)
        {
            Scene.Follow(frame, box);
        }
    }
}
