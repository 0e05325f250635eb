using Pipeline.Engine.Detectors;
using Pipeline.Engine.Tracking.Following;

namespace Pipeline.Engine.Tracking;

/// <summary>The settings in force and the detector's state, as tracks need them.</summary>
internal sealed record SceneSetup(
    TrackerSlot Active, TrackerSlot? Challenger, TrackingOptions Options, TrackingParameters Parameters, bool HasDetector)
{
    public DetectorTraits Detector { get; set; }

    /// <summary>The detector fails, hangs or is starved.</summary>
    public bool DetectorIsDown { get; set; }

    public ScoreThresholds ThresholdsFor(string objectClass) => ScoreThresholds.For(objectClass, Detector, Options, Parameters);
}
