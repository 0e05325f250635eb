using Pipeline.Engine.Video;

namespace Pipeline.Engine.Detectors.Running;

/// <summary>Where a detector's work is done. It has one request at a time.</summary>
internal interface IDetectorRunner : IDisposable
{
    /// <summary>Null until the detector has been created.</summary>
    DetectorTraits? Traits { get; }

    /// <summary>Whether it has a request that is not answered yet.</summary>
    bool IsBusy { get; }

    /// <summary>Whether that request still waits for a shared model, so that a newer one can take its place.</summary>
    bool IsQueued => false;

    /// <summary>Why the detector cannot do its job; null while it can.</summary>
    string? Problem => null;

    /// <summary>The request to fill in for <see cref="Submit"/>, or null when the detector cannot take one now.</summary>
    DetectionRequest? NextRequest();

    void Submit(PooledFrame frame);

    /// <summary>The answer, once, when it is ready. It and its frame stay valid until the next call on this runner.</summary>
    /// <param name="now">The scene's time.</param>
    DetectionRequest? TakeAnswer(double now);
}
