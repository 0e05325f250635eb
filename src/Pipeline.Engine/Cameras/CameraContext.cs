using Microsoft.Extensions.Logging;
using Pipeline.Abstractions;
using Pipeline.Engine.Detectors.Running;
using Pipeline.Engine.Tracking;
using Pipeline.Engine.Video;

namespace Pipeline.Engine.Cameras;

/// <summary>Takes an event without blocking. The frame is borrowed: retain it to keep it.</summary>
internal delegate void EventPublisher(CameraEvent cameraEvent, PooledFrame? frame, TrackSnapshot? subject);

/// <summary>What a camera is called, and what it reports to.</summary>
/// <param name="NextTrackId">Gives an id that no track has had.</param>
internal sealed record CameraContext(
    string Name, ICameraObserver Observer, EventPublisher Publish, Func<long> NextTrackId, ILogger Logger, TimeProvider Time)
{
    /// <summary>Rises each time a camera gets a new owner in a cluster; 0 on a single worker.</summary>
    public long Epoch { get; init; }

    /// <summary>The worker's, which shares each model between its cameras.</summary>
    public DetectionScheduler? Scheduler { get; init; }
}
