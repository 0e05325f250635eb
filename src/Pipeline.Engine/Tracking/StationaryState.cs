using Pipeline.Abstractions;

namespace Pipeline.Engine.Tracking;

/// <summary>
/// Knows whether an object has come to rest. Detectors forget such objects, or see them only now and then, so the tracker's
/// word counts for longer. A tracker that slid onto the background stands still too, but no detector saw it standing there.
/// </summary>
internal struct StationaryState(Box box, double now)
{
    private const float SamePlaceIoU = 0.6f;
    private const double SettlingSeconds = 2;

    private readonly Box _origin = box;
    private Box _place = box;
    private double _stillSince = now;
    private bool _hasTraveled;

    public void Observe(Box box, double now)
    {
        if (box.IoU(_place) < SamePlaceIoU)
        {
            _place = box;
            _stillSince = now;
            _hasTraveled |= box.IoU(_origin) == 0;
        }
    }

    /// <summary>Whether the object counts as parked, though it was last detected at <paramref name="detectedAt"/>.</summary>
    public readonly bool Holds(double detectedAt, double now, double parkedSeconds)
    {
        // What was never seen to arrive may be a bush, and is trusted only for as long as the detector vouched for it.
        double vouchedFor = detectedAt - _stillSince;
        double trustedFor = _hasTraveled ? parkedSeconds : Math.Min(parkedSeconds, vouchedFor);
        return vouchedFor >= SettlingSeconds && now - detectedAt < trustedFor;
    }
}
