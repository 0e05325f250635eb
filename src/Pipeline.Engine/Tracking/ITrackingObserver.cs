using Pipeline.Engine.Detectors;

namespace Pipeline.Engine.Tracking;

/// <summary>
/// Hears how a camera's trackers and detector are doing. Every call comes from the thread that drives the scene.
/// </summary>
internal interface ITrackingObserver : IDetectorObserver
{
    static ITrackingObserver None { get; } = new NullObserver();

    /// <summary>A tracker was started on one target, which took this long.</summary>
    void TrackerStarted(TrackerLabel tracker, TimeSpan elapsed)
    {
    }

    /// <summary>One frame's time in locate and learn, over all tracks. Frames with no work are left out.</summary>
    void TrackerRan(TrackerLabel tracker, TimeSpan elapsed)
    {
    }

    /// <summary>The confidence of one search for one track.</summary>
    void Sighted(TrackerLabel tracker, float confidence)
    {
    }

    /// <summary>How far a tracker's box was from the detection of its object, before that detection corrected it.</summary>
    /// <param name="centerError">In the source's pixels.</param>
    void Drifted(TrackerLabel tracker, float centerError, float iou)
    {
    }

    /// <summary>The detector saw a tracked object that this tracker's box had left.</summary>
    void TrackLost(TrackerLabel tracker)
    {
    }

    private sealed class NullObserver : ITrackingObserver;
}

internal readonly record struct TrackerLabel(string Name, TrackerRole Role);

internal enum TrackerRole
{
    Active,
    Challenger,
}
