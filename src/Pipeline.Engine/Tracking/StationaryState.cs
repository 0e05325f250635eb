using System.Numerics;
using Pipeline.Abstractions;
using Pipeline.Engine.Video;

namespace Pipeline.Engine.Tracking;

/// <summary>
/// Knows whether an object has ever moved, and whether it has come to rest. Detectors miss parked objects or see them only
/// now and then, so those are kept on their tracker alone. A tracker that slid onto the background stands still too,
/// but no detector saw it standing there.
/// </summary>
internal struct StationaryState(Box box, double now, TrackingParameters parameters)
{
    private Box _origin = box;
    private Box _place = box;
    private bool _hasArrived;

    public double StillSince { get; private set; } = now;

    /// <summary>Whether it was ever detected away from where it began.</summary>
    public bool HasMoved { get; private set; }

    /// <summary>The picture moved, and the places in it did too.</summary>
    public void Shift(Vector2 shift)
    {
        _origin = _origin.MovedBy(shift);
        _place = _place.MovedBy(shift);
    }

    public void Observe(Box box, double now, bool isDetected)
    {
        HasMoved |= isDetected && box.DistanceTo(_origin) > parameters.MovedAbove * MathF.Sqrt(MathF.Max(box.Area, _origin.Area));
        if (box.IoU(_place) < parameters.SamePlaceIoU)
        {
            _place = box;
            StillSince = now;
            _hasArrived |= box.IoU(_origin) == 0;
        }
    }

    /// <summary>Whether the object counts as parked, though it was last detected at <paramref name="detectedAt"/>.</summary>
    public readonly bool IsParked(double detectedAt, double now, double parkedSeconds)
    {
        // What was never seen to arrive may be a bush, and is kept only for as long as it was detected.
        double detectedFor = detectedAt - StillSince;
        double keptFor = _hasArrived ? parkedSeconds : Math.Min(parkedSeconds, detectedFor);
        return detectedFor >= parameters.SettlingSeconds && now - detectedAt < keptFor;
    }
}
