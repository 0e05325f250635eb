using Pipeline.Abstractions;

namespace Pipeline.Engine.Tracking.Following;

/// <summary>Follows a detected object, by joining sightings and detections in a <see cref="KalmanFilter"/>.</summary>
internal sealed class KalmanEstimator(TrackerSlot slot, Box box, double now) : BoxEstimator(slot, box)
{
    // Among many objects, a sighting this many sizes off the path is more likely a neighbour than a leap.
    private const float FarthestJump = 0.3f;
    private const float FarthestJumpInSpreads = 3;

    private const float RestartBelowIoU = 0.5f;
    private const float CutOffBelowShare = 0.9f;

    // A sighting's noise and the tracker's drift, in object sizes, by how good its view is.
    private static readonly (double Noise, double Drift) Clear = (0.04, 0.08), Unsure = (0.1, 0.15), Blocked = (0.2, 0.4);

    private KalmanFilter _motion = new(box);
    private double _time = now;
    private bool _corrected;
    private bool _blocked;

    public float Spread => _motion.Spread;

    private (double Noise, double Drift) View => _blocked ? Blocked : Sighting.Status == SightingStatus.Found ? Clear : Unsure;

    /// <summary>Moves the box to this frame, and learns from a clear sighting while its features are at hand.</summary>
    /// <param name="covered">Another object is in front, so the tracker may be following that one.</param>
    public void Advance(in TimedFrame current, bool search, bool learn, bool covered)
    {
        _blocked = covered;
        _motion.Predict(current.Now - _time, View.Drift);
        _time = current.Now;
        Box expected = _motion.TrackerBox;

        // Trackers cling to the picture's edge, so there the velocity has to carry the box out.
        _blocked |= current.VisibleShare(_motion.Box) < CutOffBelowShare;
        Sighting = search ? Tracker.Locate(current, expected) : new Sighting(expected, 0, SightingStatus.Lost);
        float jump = Sighting.Box.DistanceTo(expected) / MathF.Sqrt(expected.Area);
        if (Sighting.Status == SightingStatus.Lost || jump > FarthestJump + FarthestJumpInSpreads * Spread)
        {
            Sighting = Sighting with { Status = SightingStatus.Lost };
        }
        else
        {
            _motion.ObserveTracker(Sighting.Box, View.Noise);
        }

        if (Sighting.Status == SightingStatus.Found && learn && !_blocked)
        {
            Tracker.Learn(current, Sighting.Box);
        }

        Box = _motion.Box;
    }

    /// <summary>Takes in a detection, carried forward by the motion since the frame that it is from.</summary>
    public void Correct(Detection detection)
    {
        float movedX = Box.CenterX - BoxWhenAsked.CenterX, movedY = Box.CenterY - BoxWhenAsked.CenterY;
        Box carried = detection.Box with { X = detection.Box.X + movedX, Y = detection.Box.Y + movedY };
        _motion.ObserveDetection(carried, Doubt(detection));
        Box = _motion.Box;
        _corrected = true;
    }

    /// <summary>The last step on each frame: puts the tracker back on its object, or hands over to a new one.</summary>
    /// <param name="inView">Whether the object is believed to be in the box, so that a tracker may start there.</param>
    public void Settle(TrackerSlot slot, in TimedFrame current, bool inView)
    {
        bool strayed = Sighting.Status == SightingStatus.Lost || Sighting.Box.IoU(Box) < RestartBelowIoU;
        bool vacant = !Tracker.IsRunning || Tracker.IsReplaced;
        if ((_corrected && (strayed || vacant)) || (inView && vacant))
        {
            Start(slot, current);
        }
        else if (_corrected && Sighting.Status == SightingStatus.Uncertain)
        {
            // The detector vouches for what the tracker was unsure of.
            Tracker.Learn(current, Box);
        }

        _corrected = false;
    }

    /// <summary>A follower for another tracker, which begins with all that this one knows of the object's motion.</summary>
    public KalmanEstimator Fork(TrackerSlot slot) => new(slot, Box, _time) { _motion = _motion };

    public void Start(TrackerSlot slot, in TimedFrame current)
    {
        if (Tracker.TryStart(slot, current, Box))
        {
            _motion.Anchor();
            Sighting = new Sighting(Box, 1, SightingStatus.Found);
        }
    }

    /// <summary>
    /// A weak box, or one of the wrong shape, may be a part of the object or two at once, so its centre is off too.
    /// </summary>
    private double Doubt(Detection detection)
    {
        const double PerMisfit = 15, GreatestMisfit = 0.3, PerWeakness = 2;
        float taller = MathF.Log(detection.Box.Height / Box.Height), wider = MathF.Log(detection.Box.Width / Box.Width);
        double misfit = Math.Min(GreatestMisfit, taller * taller + wider * wider / 2);
        return 1 + PerMisfit * misfit + PerWeakness * (1 - detection.Score);
    }
}
