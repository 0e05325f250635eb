using Pipeline.Engine.Plugins;
using Pipeline.Engine.Video;

namespace Pipeline.Engine.Detectors.Running;

/// <summary>Runs a detector beside the tracking, starts it again after a fault, and replaces it when it hangs.</summary>
internal sealed class BackgroundRunner(
    Func<GatedDetector> create, Func<double> timeoutSeconds, DetectionScheduler scheduler, IDetectorObserver observer,
    TimeProvider time) : IDetectorRunner
{
    /// <summary>A thread cannot be killed. With this many stuck, the detector rests until one of them returns.</summary>
    public const int MaxAbandonedThreads = 3;

    private const string Starved =
        "The detector is starved: its model has too little time for all its cameras. "
        + "Run fewer cameras on this worker, choose a smaller model, or raise the detector's threads.";

    private readonly List<DetectorThread> _abandoned = [];
    private readonly long _began = time.GetTimestamp();
    private readonly Backoff _backoff = Backoff.ForPlugin();
    private StarvationMonitor _starvation;
    private DetectorThread? _thread;
    private PooledFrame? _frame;
    private string? _fault;
    private bool _awaitsAnswer;
    private double _polledAt;

    public DetectorTraits? Traits { get; private set; }

    public bool IsBusy => _thread is { IsBusy: true };

    public bool IsQueued => _thread is { IsQueued: true };

    public string? Problem => _fault ?? (_starvation.IsStarved ? Starved : null);

    private double Now => time.GetElapsedTime(_began).TotalSeconds;

    public DetectionRequest? NextRequest()
    {
        if (_awaitsAnswer && _thread!.Withdraw())
        {
            _awaitsAnswer = false;
            observer.DetectionEnded(DetectionOutcome.Superseded, 0);
        }

        if (_awaitsAnswer || !_backoff.Allows(Now))
        {
            return null;
        }

        _abandoned.RemoveAll(static thread => !thread.IsAlive);
        if (_thread is null && _abandoned.Count < MaxAbandonedThreads)
        {
            _thread = new DetectorThread(create(), scheduler, time);
        }

        return _thread?.Request;
    }

    public void Submit(PooledFrame frame)
    {
        ReleaseFrame();
        _frame = frame.Retain();
        _awaitsAnswer = true;
        _thread!.Submit(frame, Traits?.Model?.Id, timeoutSeconds());
    }

    public DetectionRequest? TakeAnswer(double now)
    {
        _starvation.Pass(Now - _polledAt, IsQueued);
        _polledAt = Now;
        if (_thread is null || !_awaitsAnswer)
        {
            ReleaseFrame();
            return null;
        }

        if (_thread.IsOverdue)
        {
            Abandon(_thread);
            return null;
        }

        if (_thread.IsBusy)
        {
            return null;
        }

        _awaitsAnswer = false;
        DetectionRequest answer = _thread.Request;
        if (answer.Fault is { } fault)
        {
            Fail(fault, DetectionOutcome.Failed);
            return null;
        }

        // A request that only loaded a model, or that its gate stopped, does not show that the detector works.
        Traits = answer.Traits;
        _fault = answer.Gated || answer.OnlyLoadedModel ? _fault : null;
        _starvation.Served(answer.Cost);
        return answer;
    }

    public void Dispose()
    {
        _thread?.Retire();
        _thread = null;
        _awaitsAnswer = false;
        ReleaseFrame();
    }

    private void Abandon(DetectorThread thread)
    {
        thread.Abandon();
        _abandoned.Add(thread);
        Dispose();
        string outcome = _abandoned.Count < MaxAbandonedThreads
            ? "It is being replaced."
            : $"{MaxAbandonedThreads} of its calls are stuck, so it rests until one returns. "
                + "Restart the worker to be rid of them.";
        string problem = FormattableString.Invariant($"gave no answer in {timeoutSeconds()} s. {outcome}");
        Fail(new PluginFaultException(PluginFaultException.Detector, thread.RunningPlugin, problem), DetectionOutcome.Timeout);
    }

    private void Fail(PluginFaultException fault, DetectionOutcome outcome)
    {
        // The next instance is created outside the model's queue, where loading holds up no other camera.
        Traits = null;
        _fault = fault.Message;
        _backoff.Fail(Now);
        observer.DetectionEnded(outcome, 0);
        observer.PluginFailed(fault);
    }

    private void ReleaseFrame()
    {
        _frame?.Dispose();
        _frame = null;
    }
}
