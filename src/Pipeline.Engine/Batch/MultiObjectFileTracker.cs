using Pipeline.Engine.Tracking;
using Pipeline.Engine.Video;
using Pipeline.Text;

namespace Pipeline.Engine.Batch;

/// <summary>Follows whatever a detector finds. A frame's results are its confirmed tracks that are in sight.</summary>
internal sealed class MultiObjectFileTracker(SceneSettings settings) : FileTracker(settings)
{
    private readonly List<TrackSnapshot> _visible = [];

    public static MotRow RowOf(long frameIndex, in TrackSnapshot track) => new(frameIndex, track.Id, track.Box, track.Confidence);

    protected override IReadOnlyList<TrackSnapshot> Advance(PooledFrame frame)
    {
        _visible.Clear();
        _visible.AddRange(Scene.Process(frame).Where(track => track.State == TrackState.Active));
        return _visible;
    }
}
