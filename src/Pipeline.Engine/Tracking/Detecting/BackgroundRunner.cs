using Pipeline.Engine.Video;

namespace Pipeline.Engine.Tracking.Detecting;

/// <summary>Runs a detector beside the tracking, starts it again after a fault, and replaces it when it hangs.</summary>
internal sealed class BackgroundRunner(
    Func<GatedDetector> create, Func<double> timeoutSeconds, ITrackingObserver observer, TimeProvider time) : IDetectorRunner
{
    /// <summary>A thread cannot be killed. With this many stuck, the detector rests until one of them returns.</summary>
    public const int MaxAbandonedThreads = 3;

    private readonly List<DetectorThread> _abandoned = [];
    private readonly long _began = time.GetTimestamp();
    private DetectorThread? _thread;
    private PooledFrame? _frame;
    private double? _askedAt;
    private readonly Backoff _backoff = Backoff.ForPlugin();

    public bool IsBusy => _thread is { IsBusy: true };

    // A hang is a matter of real time: a camera's timestamps can race ahead after a pause.
    private double Now => time.GetElapsedTime(_began).TotalSeconds;

    public DetectionRequest? NextRequest()
    {
        if (_askedAt is not null || !_backoff.Allows(Now))
        {
            return null;
        }

        _abandoned.RemoveAll(static thread => !thread.IsAlive);
        if (_thread is null && _abandoned.Count < MaxAbandonedThreads)
        {
            _thread = new DetectorThread(create());
        }

        return _thread?.Request;
    }

    public void Ask(PooledFrame frame)
    {
        ReleaseFrame();
        _frame = frame.Retain();
        _askedAt = Now;
        _thread!.Ask(frame);
    }

    public DetectionRequest? TakeAnswer()
    {
        if (_thread is null || _askedAt is null)
        {
            ReleaseFrame();
            return null;
        }

        if (_thread.IsBusy)
        {
            if (Now - _askedAt > timeoutSeconds())
            {
                Abandon(_thread);
            }

            return null;
        }

        _askedAt = null;
        if (_thread.Request.Fault is { } fault)
        {
            Fail(fault);
            return null;
        }

        return _thread.Request;
    }

    public void Dispose()
    {
        _thread?.Retire();
        _thread = null;
        _askedAt = null;
        ReleaseFrame();
    }

    private void Abandon(DetectorThread thread)
    {
        _abandoned.Add(thread);
        Dispose();
        string outcome = _abandoned.Count < MaxAbandonedThreads
            ? "It is being replaced."
            : $"{MaxAbandonedThreads} of its calls are stuck, so it rests until one returns. "
                + "Restart the worker to be rid of them.";
        string problem = FormattableString.Invariant($"gave no answer in {timeoutSeconds()} s. {outcome}");
        Fail(new PluginFaultException(PluginFaultException.Detector, thread.RunningPlugin, problem));
    }

    private void Fail(PluginFaultException fault)
    {
        _backoff.Fail(Now);
        observer.PluginFailed(fault);
    }

    private void ReleaseFrame()
    {
        _frame?.Dispose();
        _frame = null;
    }
}
