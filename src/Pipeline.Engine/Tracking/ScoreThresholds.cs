using Pipeline.Abstractions;
using Pipeline.Engine.Detectors;

namespace Pipeline.Engine.Tracking;

/// <summary>What a detection's score allows, for one class of one detector.</summary>
/// <param name="Start">It starts a track. Weaker detections only continue one.</param>
/// <param name="Still">A track that has never moved needs this on average to be confirmed.</param>
/// <param name="Sure">It confirms a track at once.</param>
internal readonly record struct ScoreThresholds(float Start, float Still, float Sure)
{
    // For a detector that does not describe its model. It has applied its own threshold, so all that it reports can start.
    public const float UsualStrongScore = 0.5f;
    private const float UsualSureScore = 0.95f;

    public static ScoreThresholds For(
        string objectClass, DetectorTraits detector, TrackingOptions options, TrackingParameters parameters)
    {
        DetectorModel? model = detector.Model;
        float? start = (float?)options.StartScore ?? model?.StrongScore;
        foreach (var (name, score) in options.StartScores)
        {
            start = name.Equals(objectClass, StringComparison.OrdinalIgnoreCase) ? (float)score : start;
        }

        float strong = start ?? UsualStrongScore;

        // One frame that differs from the background may show a piece of something else, however well it scores.
        float sure = model is not null ? float.Lerp(MathF.Max(strong, model.StrongScore), 1, parameters.SureShare)
            : detector.IsLearning ? float.PositiveInfinity
            : UsualSureScore;
        return new ScoreThresholds(start ?? 0, float.Lerp(strong, 1, parameters.StillShare), (float?)options.SureScore ?? sure);
    }
}
