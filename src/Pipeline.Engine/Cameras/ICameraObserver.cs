using Pipeline.Abstractions;
using Pipeline.Engine.Tracking;

namespace Pipeline.Engine.Cameras;

/// <summary>Hears what one camera does, for metrics. Calls come from the camera's threads, and must return quickly.</summary>
internal interface ICameraObserver : ITrackingObserver
{
    /// <summary>These trackers run from now on.</summary>
    void TrackersChanged(SceneSettings scene)
    {
    }

    void FrameProcessed()
    {
    }

    void FrameDropped()
    {
    }

    void SourceRestarted()
    {
    }

    void StageTook(Stage stage, TimeSpan elapsed)
    {
    }

    /// <summary>How far a tracker's box was from its label.</summary>
    void Scored(TrackerLabel tracker, float centerError, float iou)
    {
    }

    /// <summary>A tracker did not return, and was given up.</summary>
    void TrackerHung()
    {
    }

    void EventRaised(CameraEvent cameraEvent)
    {
    }
}

internal enum Stage
{
    Decode,
    Queue,
    Detect,
    Track,
    Rules,
    Publish,
}
