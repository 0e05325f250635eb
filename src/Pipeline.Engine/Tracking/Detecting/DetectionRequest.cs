using Pipeline.Abstractions;

namespace Pipeline.Engine.Tracking.Detecting;

/// <summary>One turn of the detector: the question, then the answer. One thread at a time has it, and it is reused.</summary>
internal sealed class DetectionRequest
{
    public TimedFrame Input { get; set; }

    /// <summary>Run the detector even if its gate sees nothing.</summary>
    public bool Insist { get; set; }

    public Func<Detection, int, int, bool>? Ignore { get; set; }

    /// <summary>For the class filter, which can change while the detector stays.</summary>
    public DetectionSettings? Settings { get; set; }

    public List<Detection> Detections { get; } = [];

    /// <summary>Only the gate ran, so an absent detection means nothing.</summary>
    public bool Gated { get; set; }

    public TimeSpan Elapsed { get; set; }

    public PluginFaultException? Fault { get; set; }
}
