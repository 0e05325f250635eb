using Pipeline.Abstractions;
using Pipeline.Engine.Detectors.Planning;
using Pipeline.Engine.Options;
using Pipeline.Engine.Plugins;

namespace Pipeline.Engine.Detectors;

internal sealed record DetectionSettings
{
    public required Configured<DetectorFactory> Detector { get; init; }

    public Cadence Every { get; init; } = 1;

    /// <summary>For files: each answer arrives this much video time late, as on a busy worker.</summary>
    public double DelaySeconds { get; init; }

    /// <summary>Other values than the defaults are for experiments.</summary>
    public PlanningParameters Parameters { get; init; } = PlanningParameters.Default;

    /// <summary>The classes to keep, in any letter case. Empty keeps all.</summary>
    public IReadOnlyList<string> Classes { get; init; } = [];

    /// <summary>A cheap detector that is asked first. While it finds nothing, <see cref="Detector"/> rests.</summary>
    public Configured<DetectorFactory>? Gate { get; init; }

    public bool Wants(string objectClass)
    {
        for (int i = 0; i < Classes.Count; i++)
        {
            if (objectClass.Equals(Classes[i], StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return Classes.Count == 0;
    }

    public bool Equals(DetectionSettings? other) =>
        other is not null && Detector.Equals(other.Detector) && Every == other.Every && Equals(Gate, other.Gate)
        && Classes.SequenceEqual(other.Classes) && DelaySeconds == other.DelaySeconds && Parameters == other.Parameters;

    public override int GetHashCode() => HashCode.Combine(Detector, Every, Gate);
}

internal enum DetectionMode
{
    /// <summary>For files: a frame waits for its detections, all runs give one result, and a plugin's fault is thrown.</summary>
    Inline,

    /// <summary>
    /// For cameras: the detector has its own thread, and a plugin's fault is reported and the plugin restarted.
    /// </summary>
    Background,
}
