using System.Numerics;
using Pipeline.Abstractions;
using Pipeline.Engine.Video;

namespace Pipeline.Engine.Tracking.Following;

/// <summary>Follows a detected object, by joining sightings and detections in a <see cref="KalmanFilter"/>.</summary>
internal sealed class KalmanEstimator(TrackerSlot slot, Box box, double now, TrackingParameters parameters)
    : BoxEstimator(slot, box)
{
    private KalmanFilter _motion = new(box, parameters);
    private double _time = now;
    private bool _corrected;
    private bool _occluded;

    /// <inheritdoc cref="KalmanFilter.Spread"/>
    public float Spread => _motion.Spread;

    /// <inheritdoc cref="KalmanFilter.Velocity"/>
    public Vector2 Velocity => _motion.Velocity;

    /// <summary>How many times a clear sighting's noise and drift the present one has.</summary>
    private double NoiseFactor =>
        _occluded ? parameters.OccludedFactor : Sighting.Status == SightingStatus.Found ? 1 : parameters.UnsureFactor;

    /// <summary>Moves the box to this frame, and learns from a clear sighting while its features are at hand.</summary>
    /// <param name="occluded">Another object is in front, so the tracker may be following that one.</param>
    public void Advance(in TimedFrame current, bool search, bool learn, bool occluded)
    {
        _occluded = occluded;
        _motion.Predict(current.Now - _time, parameters.TrackerDrift * NoiseFactor, current.CameraShift);
        _time = current.Now;
        Box expected = _motion.TrackerBox;

        // Trackers cling to the picture's edge, so there the velocity has to carry the box out.
        _occluded |= current.VisibleShare(_motion.Box) < parameters.TruncatedBelowShare;
        Sighting = search ? Tracker.Locate(current, expected) : new Sighting(expected, 0, SightingStatus.Lost);

        // Among many objects, a sighting far off the path is more likely a neighbour than a leap.
        float jump = Sighting.Box.DistanceTo(expected) / MathF.Sqrt(expected.Area);
        if (Sighting.Status == SightingStatus.Lost || jump > parameters.FarthestJump + 3 * Spread)
        {
            Sighting = Sighting with { Status = SightingStatus.Lost };
        }
        else
        {
            _motion.ObserveTracker(Sighting.Box, parameters.SightingNoise * NoiseFactor);
        }

        if (Sighting.Status == SightingStatus.Found && learn && !_occluded)
        {
            Tracker.Learn(current, Sighting.Box);
        }

        Box = _motion.Box;
    }

    /// <summary>Takes in a detection, carried forward by the motion since the frame that it is from.</summary>
    public void Correct(Detection detection)
    {
        Box seen = detection.Box;
        float movedX = Box.CenterX - BoxWhenAsked.CenterX, movedY = Box.CenterY - BoxWhenAsked.CenterY;
        _motion.ObserveDetection(seen with { X = seen.X + movedX, Y = seen.Y + movedY }, NoiseFactorOf(seen, detection.Score));
        Box = _motion.Box;
        _corrected = true;
    }

    /// <summary>The last step on each frame: puts the tracker back on its object, or hands over to a new one.</summary>
    /// <param name="inView">Whether the object is taken to be in the box, so that a tracker may start there.</param>
    public void Settle(TrackerSlot slot, in TimedFrame current, bool inView)
    {
        bool strayed = Sighting.Status == SightingStatus.Lost || Sighting.Box.IoU(Box) < parameters.RestartBelowIoU;
        bool vacant = !Tracker.IsRunning || Tracker.IsReplaced;
        if ((_corrected && (strayed || vacant)) || (inView && vacant))
        {
            Start(slot, current);
        }
        else if (_corrected && Sighting.Status == SightingStatus.Uncertain)
        {
            // The detection confirms what the tracker was unsure of.
            Tracker.Learn(current, Box);
        }

        _corrected = false;
    }

    /// <summary>An estimator for another tracker, which begins with all that this one knows of the object's motion.</summary>
    public KalmanEstimator Fork(TrackerSlot slot) => new(slot, Box, _time, parameters) { _motion = _motion };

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
    private double NoiseFactorOf(Box seen, float score)
    {
        const double GreatestMisfit = 0.3;
        float taller = MathF.Log(seen.Height / Box.Height), wider = MathF.Log(seen.Width / Box.Width);
        double misfit = Math.Min(GreatestMisfit, taller * taller + wider * wider / 2);
        return 1 + parameters.MisfitNoise * misfit + parameters.WeaknessNoise * (1 - score);
    }
}
