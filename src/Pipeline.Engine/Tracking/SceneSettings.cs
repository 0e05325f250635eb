using Pipeline.Abstractions;
using Pipeline.Engine.Detectors;
using Pipeline.Engine.Plugins;

namespace Pipeline.Engine.Tracking;

/// <summary>Everything that decides how one camera's objects are found and followed.</summary>
internal sealed record SceneSettings
{
    public required Configured<TrackerFactory> Tracker { get; init; }

    /// <summary>A second tracker that runs on the same frames, is scored the same way and decides nothing.</summary>
    public Configured<TrackerFactory>? Challenger { get; init; }

    /// <summary>Without it, only manual targets are followed.</summary>
    public DetectionSettings? Detection { get; init; }

    public TrackingOptions Tracking { get; init; } = new();

    /// <summary>Other values than the defaults are for experiments.</summary>
    public TrackingParameters Parameters { get; init; } = TrackingParameters.Default;
}
