using System.Diagnostics.CodeAnalysis;
using Pipeline.Engine.Video;

namespace Pipeline.Engine.Detectors.Running;

/// <summary>A thread that owns one detector, and runs it when the scheduler allows. No method here waits for it.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The token source has no timer, and a stuck call may use it for ever.")]
internal sealed class DetectorThread : IScheduledCall
{
    private const long NotStarted = long.MinValue;

    private readonly object _sync = new();
    private readonly GatedDetector _detector;
    private readonly DetectionScheduler _scheduler;
    private readonly DetectionScheduler.Ticket _ticket;
    private readonly TimeProvider _time;
    private readonly CancellationTokenSource _giveUp = new();
    private readonly Thread _thread;
    private PooledFrame? _frame;
    private double _timeoutSeconds;
    private long _startedAt = NotStarted;
    private bool _hasTurn;
    private bool _retired;
    private volatile bool _busy;

    public DetectorThread(GatedDetector detector, DetectionScheduler scheduler, TimeProvider time)
    {
        _detector = detector;
        _scheduler = scheduler;
        _time = time;
        _ticket = new DetectionScheduler.Ticket(this);
        _thread = new Thread(Work) { IsBackground = true, Name = "detector" };
        _thread.Start();
    }

    /// <summary>It belongs to the thread while <see cref="IsBusy"/>.</summary>
    public DetectionRequest Request { get; } = new();

    public bool IsBusy => _busy;

    public bool IsQueued => _busy && Volatile.Read(ref _startedAt) == NotStarted;

    /// <summary>Time in the queue does not count. This goes by the clock: timestamps can race ahead after a pause.</summary>
    public bool IsOverdue =>
        _giveUp.IsCancellationRequested
        || (_busy && Volatile.Read(ref _startedAt) is not NotStarted and var at
            && _time.GetElapsedTime(at).TotalSeconds > _timeoutSeconds);

    public bool IsAlive => _thread.IsAlive;

    public string RunningPlugin => _detector.Running;

    /// <param name="model">The shared model to queue for, or null to start at once.</param>
    public void Submit(PooledFrame frame, string? model, double timeoutSeconds)
    {
        _frame = frame.Retain();
        _timeoutSeconds = timeoutSeconds;
        Volatile.Write(ref _startedAt, NotStarted);
        _busy = true;
        if (model is null)
        {
            Start();
        }
        else
        {
            _scheduler.Submit(_ticket, model, Request.Cost, Request.Need);
        }
    }

    /// <returns>False if the request has already started.</returns>
    public bool Withdraw()
    {
        if (!_scheduler.Withdraw(_ticket))
        {
            return false;
        }

        _frame!.Dispose();
        _busy = false;
        return true;
    }

    public void Start()
    {
        lock (_sync)
        {
            Volatile.Write(ref _startedAt, _time.GetTimestamp());
            _hasTurn = true;
            Monitor.Pulse(_sync);
        }
    }

    // The plugin's callbacks run on another thread, since they could hang too.
    public void Cancel() => _ = _giveUp.CancelAsync();

    /// <summary>Cancels a stuck call, and frees its model for other cameras.</summary>
    public void Abandon()
    {
        Cancel();
        _scheduler.Finish(_ticket);
    }

    /// <summary>The thread disposes its detector and ends, as soon as the detector lets it.</summary>
    public void Retire()
    {
        Withdraw();
        lock (_sync)
        {
            _retired = true;
            Monitor.Pulse(_sync);
        }
    }

    private void Work()
    {
        while (AwaitTurn())
        {
            _detector.Answer(Request, _giveUp.Token);
            _scheduler.Finish(_ticket);
            _frame!.Dispose();
            _busy = false;
        }

        _detector.Dispose();
    }

    private bool AwaitTurn()
    {
        lock (_sync)
        {
            while (!_hasTurn && !_retired)
            {
                Monitor.Wait(_sync);
            }

            return Interlocked.Exchange(ref _hasTurn, false);
        }
    }
}
