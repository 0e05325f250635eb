using Pipeline.Engine.Video;

namespace Pipeline.Engine.Tracking.Detecting;

/// <summary>Where a detector's work is done. It has one question at a time.</summary>
internal interface IDetectorRunner : IDisposable
{
    /// <summary>The look to fill in for <see cref="Ask"/>, or null when the detector cannot take one now.</summary>
    DetectionRequest? NextRequest();

    void Ask(PooledFrame frame);

    /// <summary>The answer, once, when it is ready. It and its frame stay valid until the next call on this runner.</summary>
    DetectionRequest? TakeAnswer();
}
