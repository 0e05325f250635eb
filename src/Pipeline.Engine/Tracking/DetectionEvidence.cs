using Pipeline.Engine.Tracking.Matching;

namespace Pipeline.Engine.Tracking;

/// <summary>
/// What a track's detections add up to: whether it is real, and its class. A detector repeats its mistake on the next
/// frame, so evidence grows with the time for which an object was detected, not with the number of detections.
/// </summary>
internal struct DetectionEvidence(in Candidate first)
{
    // In scores: how far one class can get ahead in the vote.
    private const float LongestClassLead = 3;
    private const float DetectionsInMean = 8;

    private float _lastScore = ScoreInCrowd(first);
    private double _seconds;
    private double _lastedSeconds;
    private int _strongDetections = IsStrong(first) ? 1 : 0;
    private float _weight = 1;
    private float _classLead = first.Detection.Score;

    public string Class { get; private set; } = first.Detection.Class;

    /// <summary>The mean of the recent scores.</summary>
    public float Score { get; private set; } = first.Detection.Score;

    /// <summary>A sure first detection is enough. Otherwise the object must also have moved, or score well on average.</summary>
    public readonly bool Confirms(SceneSetup setup, bool hasMoved, bool isFast)
    {
        ScoreThresholds thresholds = setup.ThresholdsFor(Class);
        bool isSure = _lastScore >= thresholds.Sure;
        bool hasLasted = _seconds >= setup.Options.ConfirmSeconds
            || (isFast && _strongDetections >= setup.Parameters.FastDetections
                && _lastedSeconds >= setup.Options.ConfirmSeconds);
        return (isSure && _weight == 1) || ((hasMoved || Score >= thresholds.Still) && (isSure || hasLasted));
    }

    /// <param name="seconds">The time since the detection before.</param>
    public void Add(in Candidate candidate, double seconds, TrackingParameters parameters)
    {
        float score = candidate.Detection.Score;
        _lastScore = ScoreInCrowd(candidate);
        _seconds += score < parameters.LeastConfirmingScore ? 0
            : seconds * Math.Pow(score, 3) * (candidate.IsCrowded ? parameters.CrowdedWorth : 1);
        _lastedSeconds += seconds;
        _strongDetections += IsStrong(candidate) ? 1 : 0;
        _weight = MathF.Min(DetectionsInMean, _weight + 1);
        Score += (score - Score) / _weight;

        // A majority vote, so that a car which is now and then called a truck stays a car.
        _classLead = MathF.Min(LongestClassLead, _classLead + (candidate.Detection.Class == Class ? score : -score));
        if (_classLead < 0)
        {
            Class = candidate.Detection.Class;
            _classLead = -_classLead;
        }
    }

    private static bool IsStrong(in Candidate candidate) =>
        candidate is { IsWeak: false, IsCrowded: false, Detection.Score: >= ScoreThresholds.UsualStrongScore };

    // A box on top of another of its class is often a part of that object, or both of a pair.
    private static float ScoreInCrowd(in Candidate candidate) =>
        MathF.Pow(candidate.Detection.Score, candidate.IsCrowded ? 2 : 1);
}
