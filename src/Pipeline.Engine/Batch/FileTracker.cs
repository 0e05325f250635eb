using Pipeline.Engine.Detectors;
using Pipeline.Engine.Tracking;
using Pipeline.Engine.Video;

namespace Pipeline.Engine.Batch;

/// <summary>Drives the engine's tracking stage over a file, as a camera does, and adds up the plugins' time.</summary>
internal abstract class FileTracker : ITrackingObserver, IDisposable
{
    private long _lastId;
    private long _frames;
    private TimeSpan _time;
    private TimeSpan _detectorTime;
    private double _detectorCost;

    protected FileTracker(SceneSettings settings) =>
        Scene = new SceneTracker(settings, DetectionMode.Inline, this, () => ++_lastId);

    public Speed Speed =>
        new(Math.Max(0, _frames - 1), _time) { DetectorTime = _detectorTime, DetectorCost = _detectorCost, Processed = _frames };

    protected SceneTracker Scene { get; }

    /// <summary>The tracks to report for this frame, in a list that the next call reuses.</summary>
    public IReadOnlyList<TrackSnapshot> Process(PooledFrame frame)
    {
        _frames++;
        return Advance(frame);
    }

    public void TrackerRan(TrackerLabel tracker, TimeSpan elapsed) => _time += elapsed;

    public void DetectorRan(TimeSpan elapsed, bool gated) => _detectorTime += elapsed;

    public void DetectionEnded(DetectionOutcome outcome, double cost) => _detectorCost += cost;

    public void Dispose() => Scene.Dispose();

    protected abstract IReadOnlyList<TrackSnapshot> Advance(PooledFrame frame);
}
