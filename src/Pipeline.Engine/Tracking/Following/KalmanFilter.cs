using System.Numerics;
using Pipeline.Abstractions;

namespace Pipeline.Engine.Tracking.Following;

/// <summary>
/// A Kalman filter over an object's position p, its velocity v, and the offset b at which its tracker holds it.
/// A detector measures p, coarsely. A tracker measures p + b, finely, while b wanders: that is drift.
/// Noise is given in object sizes (the root of the box's area), so both axes share one covariance, near or far.
/// </summary>
internal struct KalmanFilter
{
    // Standard deviations. Those of a random walk are per root second.
    private const double DetectorNoise = 0.07;
    private const double FirstSpeed = 2.5;
    private const double Acceleration = 0.25;
    private const double LogSizeNoise = 0.1;
    private const double LogSizeChange = 0.12;

    // A walker is steady and a ball is not. Surprises raise the acceleration's variance by a factor, which then dies away.
    private const double SurprisingAbove = 4;
    private const double MostAgility = 1000;
    private const double AgilitySeconds = 2;

    // A velocity says nothing about where an object is after a longer gap between frames.
    private const double LongestStepSeconds = 2;

    private Vector2 _position, _velocity, _offset, _logSize;
    private double _pp, _pv, _pb, _vv, _vb, _bb, _sizeVariance;
    private double _agility;

    public KalmanFilter(Box box)
    {
        _position = Center(box);
        _logSize = LogSize(box);
        _pp = Square(DetectorNoise);
        _vv = Square(FirstSpeed);
        _sizeVariance = Square(LogSizeNoise);
        _agility = 1;
    }

    public readonly Box Box => Around(_position);

    /// <summary>Where the tracker should find the object.</summary>
    public readonly Box TrackerBox => Around(_position + _offset);

    /// <summary>How far a detection is expected to lie from <see cref="Box"/>: a standard deviation, in object sizes.</summary>
    public readonly float Spread => (float)Math.Sqrt(_pp + Square(DetectorNoise));

    /// <param name="drift">How fast the tracker's offset wanders.</param>
    public void Predict(double seconds, double drift)
    {
        double t = Math.Min(seconds, LongestStepSeconds), q = Square(Acceleration) * _agility;
        _position += _velocity * (float)t;
        _pp += t * (2 * _pv + t * _vv) + q * t * t * t / 3;
        _pv += t * _vv + q * t * t / 2;
        _pb += t * _vb;
        _vv += q * t;
        _bb += Square(drift) * t;
        _sizeVariance += Square(LogSizeChange) * Math.Cbrt(_agility) * t;
        _agility = Math.Pow(_agility, Math.Exp(-t / AgilitySeconds));
    }

    public void ObserveTracker(Box box, double noise) =>
        Update(Center(box) - _position - _offset, _pp + _pb, _pv + _vb, _pb + _bb, _pp + 2 * _pb + _bb + Square(noise));

    /// <param name="doubt">How many times the variance of a clear detection this one has.</param>
    public void ObserveDetection(Box box, double doubt)
    {
        double noise = Square(DetectorNoise) * doubt;
        Vector2 innovation = Center(box) - _position;
        AllowForSlip(innovation.LengthSquared() / Box.Area / 2 - (_pp + noise));
        Update(innovation, _pp, _pv, _pb, _pp + noise);
        double gain = _sizeVariance / (_sizeVariance + Square(LogSizeNoise) * doubt);
        _logSize += (float)gain * (LogSize(box) - _logSize);
        _sizeVariance *= 1 - gain;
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
        _agility = Math.Min(MostAgility, _agility * Math.Max(1, surprise / SurprisingAbove));
    }
}
