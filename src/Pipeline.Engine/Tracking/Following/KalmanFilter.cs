using System.Numerics;
using Pipeline.Abstractions;

namespace Pipeline.Engine.Tracking.Following;

/// <summary>
/// A Kalman filter over an object's position p, its velocity v, and the offset b at which its tracker holds it.
/// A detector measures p, coarsely. A tracker measures p + b, finely, while b wanders: that is drift.
/// A second one follows the logarithm of its size s, and the rate g at which that grows.
/// Noise is given in object sizes (the root of the box's area), so both axes share one covariance, near or far.
/// </summary>
internal struct KalmanFilter
{
    private const double MostAgility = 1000;

    // A velocity says nothing about where an object is after a longer gap between frames.
    private const double LongestStepSeconds = 2;

    private readonly TrackingParameters _parameters;
    private Vector2 _position, _velocity, _offset, _logSize;
    private float _growth;
    private double _sinceDetection;
    private double _pp, _pv, _pb, _vv, _vb, _bb, _ss, _sg, _gg;

    // A walker is steady and a ball is not. Surprises raise the acceleration's variance by this factor, which then decays.
    private double _agility = 1;

    public KalmanFilter(Box box, TrackingParameters parameters)
    {
        _parameters = parameters;
        _position = Center(box);
        _logSize = LogSize(box);
        _pp = Square(parameters.DetectorNoise);
        _vv = Square(parameters.FirstSpeed);
        _ss = Square(parameters.LogSizeNoise);
        _gg = Square(parameters.FirstGrowth);
    }

    public readonly Box Box => Around(_position);

    /// <summary>Where the tracker should find the object.</summary>
    public readonly Box TrackerBox => Around(_position + _offset);

    /// <summary>In pixels a second.</summary>
    public readonly Vector2 Velocity => _velocity;

    /// <summary>How far a detection is expected to lie from <see cref="Box"/>: a standard deviation, in object sizes.</summary>
    public readonly float Spread => (float)Math.Sqrt(_pp + Square(_parameters.DetectorNoise));

    /// <param name="drift">How fast the tracker's offset wanders.</param>
    /// <param name="shift">How far the camera's own motion moved the picture.</param>
    public void Predict(double seconds, double drift, Vector2 shift)
    {
        double t = Math.Min(seconds, LongestStepSeconds), q = Square(_parameters.Acceleration) * _agility;
        _position += _velocity * (float)t + shift;
        _pp += t * (2 * _pv + t * _vv) + q * t * t * t / 3;
        _pv += t * _vv + q * t * t / 2;
        _pb += t * _vb;
        _vv += q * t;
        _bb += Square(drift) * t;
        _sinceDetection += t;

        // Growth fades unless detections keep showing it, or an object that is not detected would grow without end.
        double fading = Math.Exp(-t / LongestStepSeconds), grown = LongestStepSeconds * (1 - fading);
        double volatility = Math.Cbrt(_agility) * t;
        _logSize += new Vector2(_growth * (float)grown);
        _growth *= (float)fading;
        _ss += grown * (2 * _sg + grown * _gg) + Square(_parameters.LogSizeChange) * volatility;
        _sg = fading * (_sg + grown * _gg);
        _gg = fading * fading * _gg + Square(_parameters.GrowthChange) * volatility;
        _agility = Math.Pow(_agility, Math.Exp(-t / _parameters.AgilitySeconds));
    }

    public void ObserveTracker(Box box, double noise)
    {
        Update(Center(box) - _position - _offset, _pp + _pb, _pv + _vb, _pb + _bb, _pp + 2 * _pb + _bb + Square(noise));
        _logSize += _parameters.TrackerSizeShare * (LogSize(box) - _logSize);
    }

    /// <param name="noiseFactor">How many times the variance of a clear detection this one has.</param>
    public void ObserveDetection(Box box, double noiseFactor)
    {
        double noise = Square(_parameters.DetectorNoise) * noiseFactor;
        Vector2 innovation = Center(box) - _position;
        AllowForSlip(innovation.LengthSquared() / Box.Area / 2 - (_pp + noise));
        Update(innovation, _pp, _pv, _pb, _pp + noise);

        Vector2 resized = LogSize(box) - _logSize;

        // The longer ago the last detection was, the likelier it is that both sides really have changed.
        double unexplained = Math.Max(0, resized.X * resized.Y - _ss - Square(_parameters.LogSizeNoise));
        _ss += Math.Min(1, _parameters.SizeSlip * _sinceDetection) * unexplained;
        _sinceDetection = 0;
        double variance = _ss + Square(_parameters.LogSizeNoise) * noiseFactor;
        _logSize += (float)(_ss / variance) * resized;
        _growth += (float)(_sg / variance) * resized.Y;
        _gg -= _sg * _sg / variance;
        _sg -= _ss * _sg / variance;
        _ss -= _ss * _ss / variance;
    }

    /// <summary>The tracker now holds the object at <see cref="Box"/>, so b is exactly as wrong as p is.</summary>
    public void Anchor() => (_offset, _pb, _vb, _bb) = (Vector2.Zero, -_pp, -_pv, _pp);

    private static double Square(double value) => value * value;

    private static Vector2 Center(Box box) => new(box.CenterX, box.CenterY);

    private static Vector2 LogSize(Box box) => new(MathF.Log(box.Width), MathF.Log(box.Height));

    private readonly Box Around(Vector2 center) =>
        Box.FromCenter(center.X, center.Y, MathF.Exp(_logSize.X), MathF.Exp(_logSize.Y));

    /// <summary>
    /// A detection further off than drift explains means that the tracker slipped, say over the last second.
    /// Then p and v are wrong by that much, and b the other way.
    /// </summary>
    private void AllowForSlip(double unexplainedVariance)
    {
        double slip = Math.Max(0, unexplainedVariance);
        (_pp, _pv, _vv) = (_pp + slip, _pv + slip, _vv + slip);
        (_pb, _vb, _bb) = (_pb - slip, _vb - slip, _bb + slip);
    }

    /// <summary>Takes in a measurement, given its covariance with p, v and b, and its own variance.</summary>
    private void Update(Vector2 innovation, double p, double v, double b, double variance)
    {
        _position += innovation * (float)(p / variance);
        _velocity += innovation * (float)(v / variance);
        _offset += innovation * (float)(b / variance);
        _pp -= p * p / variance;
        _pv -= p * v / variance;
        _pb -= p * b / variance;
        _vv -= v * v / variance;
        _vb -= v * b / variance;
        _bb -= b * b / variance;

        double surprise = innovation.LengthSquared() / Box.Area / variance;
        _agility = Math.Min(MostAgility, _agility * Math.Max(1, surprise / _parameters.SurprisingAbove));
    }
}
