namespace Pipeline.Abstractions;

/// <summary>
/// A detector that learns the scene from the frames that it is given, as background subtraction does.
/// By default, a track needs two of its detections to be confirmed.
/// </summary>
public interface ILearningDetector : IDetector
{
    /// <summary>With <c>every: auto</c>, the detector is given a frame at least this often, even when nothing moves.</summary>
    TimeSpan LongestInterval { get; }
}
