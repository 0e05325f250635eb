using Pipeline.Abstractions;

namespace Pipeline.Engine.Detectors;

/// <summary>What a detector says of itself through the contract's optional interfaces.</summary>
/// <param name="Model">Null for a detector that only takes whole frames.</param>
/// <param name="IsLearning">It compares frames with a scene that it has learnt.</param>
internal readonly record struct DetectorTraits(DetectorModel? Model, double LongestIntervalSeconds, bool IsLearning)
{
    /// <exception cref="InvalidOperationException">Its model is described with values that cannot be right.</exception>
    public static DetectorTraits Of(IDetector detector) => new(
        detector is not IRegionDetector { Model: var model } ? null
        : model is { Id: not null, InputWidth: > 0, InputHeight: > 0, SizeStep: >= 0, StrongScore: >= 0 and <= 1 } ? model
        : throw new InvalidOperationException($"Model is \"{model}\", which describes no model."),
        (detector as ILearningDetector)?.LongestInterval.TotalSeconds ?? double.PositiveInfinity,
        detector is ILearningDetector);
}
