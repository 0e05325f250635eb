using Pipeline.Abstractions;
using Pipeline.Engine.Video;

namespace Pipeline.Engine.Tracking.Following;

/// <summary>Follows a box that someone gave, by the tracker alone: no smoothing, and no correction by a detector.</summary>
internal sealed class ManualEstimator(TrackerSlot slot, Box box) : BoxEstimator(slot, box)
{
    public bool IsLost => Sighting.Status == SightingStatus.Lost;

    public void Advance(TrackerSlot slot, in TimedFrame current)
    {
        Sighting = Tracker.Locate(current, Box);
        if (!IsLost)
        {
            Box = Sighting.Box;
        }

        // Only the replaced tracker knows what a lost target looks like, so it hands over once it has found it.
        if (!Tracker.IsRunning || (Tracker.IsReplaced && !IsLost))
        {
            Start(slot, current);
        }
        else if (Sighting.Status == SightingStatus.Found)
        {
            Tracker.Learn(current, Box);
        }
    }

    public void Start(TrackerSlot slot, in TimedFrame current)
    {
        if (!Tracker.TryStart(slot, current, Box, isManual: true) && !Tracker.IsRunning)
        {
            Sighting = new Sighting(Box, 0, SightingStatus.Lost);
        }
    }

    /// <summary>A tracker works on frames of one size, so another size needs another instance.</summary>
    public void Resize(TrackerSlot slot, in TimedFrame current, float x, float y)
    {
        Box = Box.Scale(x, y);
        Tracker.Stop();
        Start(slot, current);
    }
}
