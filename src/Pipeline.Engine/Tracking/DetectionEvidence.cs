using Pipeline.Engine.Tracking.Matching;

namespace Pipeline.Engine.Tracking;

/// <summary>
/// What a track's detections add up to: whether it is real, and what it is. A detector repeats its mistake on the next frame,
/// so belief grows with the time for which it has insisted, not with the number of detections.
/// </summary>
internal struct DetectionEvidence(in Candidate first)
{
    private const float LongestClassLead = 3;

    // A box on top of another of its class is often a part of that object, or both of a pair.
    private const float WorthInACrowd = 0.25f;

    private float _bestScore = Sureness(first);
    private double _seconds;
    private float _classLead = first.Detection.Score;

    public string Class { get; private set; } = first.Detection.Class;

    public readonly bool Confirms(TrackingOptions options) =>
        _bestScore >= options.SureScore || _seconds >= options.ConfirmSeconds;

    /// <param name="seconds">The time since the detection before.</param>
    public void Add(in Candidate candidate, double seconds)
    {
        float score = candidate.Detection.Score;
        _bestScore = MathF.Max(_bestScore, Sureness(candidate));
        _seconds += seconds * Math.Pow(score, 3) * (candidate.IsCrowded ? WorthInACrowd : 1);

        // A majority vote, so that a car which is now and then called a truck stays a car.
        _classLead = MathF.Min(LongestClassLead, _classLead + (candidate.Detection.Class == Class ? score : -score));
        if (_classLead < 0)
        {
            Class = candidate.Detection.Class;
            _classLead = -_classLead;
        }
    }

    private static float Sureness(in Candidate candidate) => MathF.Pow(candidate.Detection.Score, candidate.IsCrowded ? 2 : 1);
}
