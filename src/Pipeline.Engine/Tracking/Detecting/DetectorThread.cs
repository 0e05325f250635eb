using Pipeline.Engine.Video;

namespace Pipeline.Engine.Tracking.Detecting;

/// <summary>A thread that owns one detector. No method here waits for the detector.</summary>
internal sealed class DetectorThread
{
    private readonly object _sync = new();
    private readonly GatedDetector _detector;
    private readonly Thread _thread;
    private PooledFrame? _question;
    private bool _retired;
    private volatile bool _busy;

    public DetectorThread(GatedDetector detector)
    {
        _detector = detector;
        _thread = new Thread(Work) { IsBackground = true, Name = "detector" };
        _thread.Start();
    }

    /// <summary>It belongs to the thread while <see cref="IsBusy"/>.</summary>
    public DetectionRequest Request { get; } = new();

    public bool IsBusy => _busy;

    public bool IsAlive => _thread.IsAlive;

    public string RunningPlugin => _detector.Running;

    public void Ask(PooledFrame frame)
    {
        lock (_sync)
        {
            _question = frame.Retain();
            _busy = true;
            Monitor.Pulse(_sync);
        }
    }

    /// <summary>The thread disposes its detector and ends, as soon as the detector lets it.</summary>
    public void Retire()
    {
        lock (_sync)
        {
            _retired = true;
            Monitor.Pulse(_sync);
        }
    }

    private void Work()
    {
        while (NextQuestion() is { } frame)
        {
            _detector.Answer(Request);
            frame.Dispose();
            _busy = false;
        }

        _detector.Dispose();
    }

    private PooledFrame? NextQuestion()
    {
        lock (_sync)
        {
            while (_question is null && !_retired)
            {
                Monitor.Wait(_sync);
            }

            PooledFrame? question = _question;
            _question = null;
            return question;
        }
    }
}
