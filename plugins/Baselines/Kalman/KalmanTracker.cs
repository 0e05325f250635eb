using System.Numerics;
using Pipeline.Abstractions;

namespace Baselines.Kalman;

/// <summary>
/// A constant-velocity Kalman filter on the box's centre. Variances are in squares of the object's size, so both axes share them.
/// </summary>
internal sealed class KalmanTracker(KalmanOptions options, TimeSpan start, Box first) : ITracker
{
    private readonly double _noise = options.DetectionNoise * options.DetectionNoise;
    private TimeSpan _measuredAt = start;
    private Estimate _estimate = new(
        new Vector2(first.CenterX, first.CenterY),
        Vector2.Zero,
        options.DetectionNoise * options.DetectionNoise,
        0,
        options.FirstSpeed * options.FirstSpeed);

    /// <summary>It reads no pixels, so it is always uncertain. The worker then never trains it on its own prediction.</summary>
    public Sighting Locate(in Frame frame, Box predicted)
    {
        Estimate now = Predict(frame.Timestamp);
        Vector2 reach = new(predicted.Width / 2, predicted.Height / 2);
        Vector2 center = Vector2.Clamp(now.Position, -reach, new Vector2(frame.Width, frame.Height) + reach);
        return new Sighting(
            Box.FromCenter(center.X, center.Y, predicted.Width, predicted.Height),
            (float)(1 / (1 + Math.Sqrt(now.PositionVariance))),
            center == now.Position ? SightingStatus.Uncertain : SightingStatus.Lost);
    }

    public void Learn(in Frame frame, Box box)
    {
        Estimate prior = Predict(frame.Timestamp);
        Vector2 surprise = new Vector2(box.CenterX, box.CenterY) - prior.Position;
        double positionGain = prior.PositionVariance / (prior.PositionVariance + _noise);
        double velocityGain = prior.Covariance / (prior.PositionVariance + _noise);
        _measuredAt = frame.Timestamp;
        _estimate = new Estimate(
            prior.Position + (float)positionGain * surprise,
            prior.Velocity + (float)velocityGain * surprise,
            (1 - positionGain) * prior.PositionVariance,
            (1 - positionGain) * prior.Covariance,
            prior.VelocityVariance - velocityGain * prior.Covariance);
    }

    private Estimate Predict(TimeSpan timestamp)
    {
        double t = Math.Max(0, (timestamp - _measuredAt).TotalSeconds), q = options.Acceleration * options.Acceleration;
        var (position, velocity, positionVariance, covariance, velocityVariance) = _estimate;
        return new Estimate(
            position + (float)t * velocity,
            velocity,
            positionVariance + t * (2 * covariance + t * velocityVariance) + q * t * t * t / 3,
            covariance + t * velocityVariance + q * t * t / 2,
            velocityVariance + q * t);
    }

    private readonly record struct Estimate(
        Vector2 Position, Vector2 Velocity, double PositionVariance, double Covariance, double VelocityVariance);
}
