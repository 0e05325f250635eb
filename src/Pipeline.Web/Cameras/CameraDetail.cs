using Pipeline.Engine.Cameras;
using Pipeline.Engine.Tracking;

namespace Pipeline.Web.Cameras;

/// <summary>A camera with its recent figures, which are means over the last few hundred values.</summary>
/// <param name="Stages">The stages that have run, in the order in which a frame passes them.</param>
/// <param name="Trackers">The active tracker, then the challenger if there is one.</param>
/// <param name="PicturesEncoded">How many live pictures have been encoded for viewers.</param>
internal sealed record CameraDetail(
    CameraInfo Camera,
    IReadOnlyList<StageLatency> Stages,
    IReadOnlyList<TrackerFigures> Trackers,
    PluginFault? LastFault,
    long PicturesEncoded);

internal sealed record PluginFault(string Message, DateTimeOffset Time);

internal sealed record StageLatency(Stage Stage, double Seconds);

/// <summary>How one tracker is doing. A figure is null until it has been measured.</summary>
/// <param name="Seconds">Its time for one frame, over all tracks.</param>
/// <param name="TracksLost">How often the detector saw a tracked object that this tracker had left.</param>
internal sealed record TrackerFigures(
    string Name,
    TrackerRole Role,
    double? Confidence,
    double? Seconds,
    long TracksLost,
    Accuracy? AgainstTruth,
    Accuracy? AgainstDetector);

/// <summary>How near a tracker's boxes are to a reference.</summary>
/// <param name="CenterError">In the source's pixels.</param>
/// <param name="Overlap">Intersection over union.</param>
/// <param name="Precision">The share within 20 pixels.</param>
internal sealed record Accuracy(double CenterError, double Overlap, double Precision);
