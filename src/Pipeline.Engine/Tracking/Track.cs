using Pipeline.Abstractions;
using Pipeline.Engine.Tracking.Following;
using Pipeline.Engine.Video;

namespace Pipeline.Engine.Tracking;

/// <summary>One identity. On each frame it is advanced, then perhaps matched with a detection, then settled.</summary>
internal abstract class Track(long id)
{
    public long Id => id;

    public TrackState State { get; protected set; }

    public abstract string Class { get; }

    public abstract BoxEstimator Active { get; }

    public abstract BoxEstimator? Challenger { get; }

    /// <summary>Whether the detector found it the last time that it looked.</summary>
    public bool WasDetected { get; protected set; }

    /// <summary>Moves the boxes to this frame.</summary>
    public abstract void Advance(in TimedFrame current, SceneSetup setup);

    /// <summary>Decides the state on this frame.</summary>
    public abstract void Settle(in TimedFrame current, SceneSetup setup);

    public void MarkAsked()
    {
        Active.MarkAsked();
        Challenger?.MarkAsked();
    }

    public void End()
    {
        State = TrackState.Ended;
        Active.Tracker.Stop();
        Challenger?.Tracker.Stop();
    }

    public virtual TrackSnapshot Snapshot(in Frame frame) =>
        new(Id, State, frame.ToSource(Active.Box), Active.Sighting.Confidence, Class, this is ManualTrack);

    protected static void Drop<TEstimator>(ref TEstimator? estimator)
        where TEstimator : BoxEstimator
    {
        estimator?.Tracker.Stop();
        estimator = null;
    }
}
