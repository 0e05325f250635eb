using Pipeline.Engine.Video;

namespace Pipeline.Engine.Tracking.Detecting;

/// <summary>Answers at once, on the caller's thread, and throws a plugin's fault.</summary>
internal sealed class InlineRunner(GatedDetector detector) : IDetectorRunner
{
    private readonly DetectionRequest _request = new();
    private bool _answered;

    public DetectionRequest NextRequest() => _request;

    public void Ask(PooledFrame frame)
    {
        detector.Answer(_request);
        _answered = _request.Fault is null ? true : throw _request.Fault.ForCommand();
    }

    public DetectionRequest? TakeAnswer()
    {
        DetectionRequest? answer = _answered ? _request : null;
        _answered = false;
        return answer;
    }

    public void Dispose() => detector.Dispose();
}
