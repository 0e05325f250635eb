using System.Runtime.InteropServices;
using Pipeline.Abstractions;
using Pipeline.Engine.Motion;

namespace Pipeline.Engine.Detectors.Planning;

/// <summary>A place where the tracking stage expects an object.</summary>
/// <param name="Uncertainty">How far from <paramref name="Box"/> the object may be, in pixels.</param>
/// <param name="Urgency">The time since the detector saw the place, over the time allowed: it is due from 1.</param>
internal readonly record struct ObjectDemand(Box Box, float Uncertainty, double Urgency);

/// <summary>What one camera's scene asks of its detector on the present frame. It is refilled for each frame.</summary>
internal sealed class SceneDemand
{
    public List<ObjectDemand> Objects { get; } = [];

    /// <summary>Null while nothing needs it.</summary>
    public ActivityMap? Activity { get; set; }

    public ReadOnlySpan<ActiveArea> ActiveAreas => CollectionsMarshal.AsSpan(Activity?.Areas());

    /// <summary>Some track is tentative or hidden, so a closed gate does not count.</summary>
    public bool HasUnsettledTrack { get; set; }

    /// <summary>Whether the camera's masks cover a detection, given the frame's width and height.</summary>
    public Func<Detection, int, int, bool>? Ignore { get; set; }
}
