using Pipeline.Engine.Plugins;

namespace Pipeline.Engine.Detectors;

/// <summary>Hears how a camera's detector is doing. Every call comes from the thread that drives the scene.</summary>
internal interface IDetectorObserver
{
    /// <summary>One request was answered.</summary>
    /// <param name="elapsed">The time in the detector and its gate, without the wait for a shared model.</param>
    /// <param name="gated">The gate saw nothing, so only the gate ran.</param>
    void DetectorRan(TimeSpan elapsed, bool gated)
    {
    }

    /// <param name="cost">What the detector was given, in pictures of the size that its model was made for.</param>
    void DetectionEnded(DetectionOutcome outcome, double cost)
    {
    }

    /// <summary>Only in <see cref="DetectionMode.Background"/>: inline, the fault is thrown.</summary>
    void PluginFailed(PluginFaultException fault)
    {
    }
}

/// <summary>What became of a request.</summary>
internal enum DetectionOutcome
{
    Answered,

    /// <summary>The gate saw nothing, so the detector did not run.</summary>
    Gated,

    /// <summary>It was still waiting for the model when the next frame came, whose request took its place.</summary>
    Superseded,

    Failed,

    Timeout,
}
