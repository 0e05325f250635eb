using Pipeline.Abstractions;

namespace Pipeline.Engine.Tracking.Following;

/// <summary>One tracker's idea of one track. The active tracker and the challenger each have their own.</summary>
internal abstract class BoxEstimator(TrackerSlot slot, Box box)
{
    public GuardedTracker Tracker { get; } = new(slot);

    /// <summary>In the frame's pixels.</summary>
    public Box Box { get; protected set; } = box;

    /// <summary>Where it was on the frame that the detector is looking at.</summary>
    public Box BoxWhenAsked { get; private set; } = box;

    public Sighting Sighting { get; protected set; } = new(box, 1, SightingStatus.Found);

    public void MarkAsked() => BoxWhenAsked = Box;
}
