using Microsoft.Extensions.Logging;
using Pipeline.Abstractions;
using Pipeline.Engine.Alerts;
using Pipeline.Engine.Detectors.Running;
using Pipeline.Engine.Imaging;
using Pipeline.Engine.Visits;

namespace Pipeline.Engine.Cameras;

/// <summary>Takes an event without blocking, and the duty to dispose its picture.</summary>
/// <param name="trace">Comes with a track's first and last event.</param>
internal delegate void EventPublisher(CameraEvent cameraEvent, EventPicture? picture, VisitTrace? trace);

/// <summary>What a camera is called, and what it reports to.</summary>
/// <param name="NextTrackId">Gives an id that no track has had.</param>
internal sealed record CameraContext(
    string Name, ICameraObserver Observer, EventPublisher Publish, Func<long> NextTrackId, ILogger Logger, TimeProvider Time)
{
    /// <summary>Rises each time a camera gets a new owner in a cluster; 0 on a single worker.</summary>
    public long Epoch { get; init; }

    /// <summary>The worker's, which shares each model between its cameras.</summary>
    public DetectionScheduler? Scheduler { get; init; }

    public IAlertSource? Alerts { get; init; }
}
