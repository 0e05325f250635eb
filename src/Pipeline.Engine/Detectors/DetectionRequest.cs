using Pipeline.Abstractions;
using Pipeline.Engine.Detectors.Planning;
using Pipeline.Engine.Plugins;
using Pipeline.Engine.Video;

namespace Pipeline.Engine.Detectors;

/// <summary>What a detector is asked about one frame, and its answer. One thread at a time has it, and it is reused.</summary>
internal sealed class DetectionRequest
{
    public TimedFrame Input { get; set; }

    /// <summary>Where a region detector runs. Any other detector takes the whole frame.</summary>
    public List<DetectionRegion> Regions { get; } = [];

    /// <summary>The size of the work, in pictures of the size that the model was made for.</summary>
    public double Cost { get; set; }

    /// <summary>The camera's weight when cameras compete for a model; 1 or more.</summary>
    public double Need { get; set; }

    /// <summary>Run the detector even if its gate sees nothing.</summary>
    public bool BypassGate { get; set; }

    public Func<Detection, int, int, bool>? Ignore { get; set; }

    /// <summary>For the class filter, which can change while the detector stays.</summary>
    public DetectionSettings? Settings { get; set; }

    public List<Detection> Detections { get; } = [];

    /// <summary>Detections that a region's side cuts off. Their objects are larger than the boxes.</summary>
    public List<Detection> Truncated { get; } = [];

    public DetectorTraits Traits { get; set; }

    /// <summary>Only the gate ran, so an absent detection means nothing.</summary>
    public bool Gated { get; set; }

    /// <summary>Where to run a model cannot be planned before it is loaded, so its first request has no regions.</summary>
    public bool OnlyLoadedModel => Traits.Model is not null && Regions.Count == 0;

    public TimeSpan Elapsed { get; set; }

    public PluginFaultException? Fault { get; set; }

    /// <summary>Whether the detector saw the place of <paramref name="box"/> well enough to have found an object there.</summary>
    public bool Covers(Box box) => Traits.Model is not { } model
        || ScaleAt(box) >= Settings!.Parameters.LeastShareOfSize * new RegionGeometry(
            model, Input.Frame.Bounds, Settings.Parameters).ScaleFor(box);

    /// <summary>The largest scale at which the detector saw all of <paramref name="box"/>, or 0 if it did not.</summary>
    public float ScaleAt(Box box)
    {
        float scale = Traits.Model is null ? float.PositiveInfinity : 0;
        foreach (DetectionRegion region in Regions)
        {
            scale = region.Contains(box, Input.Frame.Bounds) ? MathF.Max(scale, region.Scale) : scale;
        }

        return scale;
    }
}
