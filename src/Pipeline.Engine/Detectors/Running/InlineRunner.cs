using Pipeline.Engine.Video;

namespace Pipeline.Engine.Detectors.Running;

/// <summary>Runs a detector on the caller's thread, and throws its faults. A delay goes by video time, not the clock.</summary>
internal sealed class InlineRunner(GatedDetector detector) : IDetectorRunner
{
    // Timestamps are rounded, and a delay of exactly one frame must not become two.
    private const double Rounding = 1e-4;

    private readonly DetectionRequest _request = new();
    private PooledFrame? _frame;

    public DetectorTraits? Traits => detector.Traits;

    public bool IsBusy { get; private set; }

    public DetectionRequest? NextRequest() => IsBusy ? null : _request;

    public void Submit(PooledFrame frame)
    {
        _frame?.Dispose();
        _frame = frame.Retain();
        detector.Answer(_request, CancellationToken.None);
        IsBusy = _request.Fault is null ? true : throw _request.Fault.ForCommand();
    }

    public DetectionRequest? TakeAnswer(double now)
    {
        if (!IsBusy || now + Rounding < _request.Input.Now + _request.Settings!.DelaySeconds)
        {
            return null;
        }

        IsBusy = false;
        return _request;
    }

    public void Dispose()
    {
        _frame?.Dispose();
        _frame = null;
        detector.Dispose();
    }
}
