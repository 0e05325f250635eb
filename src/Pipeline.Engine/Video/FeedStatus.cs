using Microsoft.Extensions.Logging;

namespace Pipeline.Engine.Video;

/// <summary>Keeps a feed's health, logs its changes at a limited rate, and passes drops and restarts to the observer.</summary>
internal sealed partial class FeedStatus(VideoSource source, IFeedObserver observer, ILogger logger, TimeProvider time)
{
    // A camera that flaps for a month writes a handful of lines, and then one such pair every five minutes.
    private const double LogBurst = 5;
    private static readonly TimeSpan LogInterval = TimeSpan.FromMinutes(5);

    private readonly Lock _lock = new();
    private readonly string _name = source.ToString();
    private FeedHealth _health = new(FeedState.Starting, "waiting for the first frame.", time.GetUtcNow(), TimeSpan.Zero);
    private long _lastFrame = time.GetTimestamp();
    private long _allowanceAt = time.GetTimestamp();
    private double _allowance = LogBurst;
    private string? _loggedReason;
    private int _unlogged;

    public FeedHealth Health
    {
        get
        {
            lock (_lock)
            {
                return _health with { FrameAge = time.GetElapsedTime(_lastFrame) };
            }
        }
    }

    public void FrameArrived()
    {
        lock (_lock)
        {
            _lastFrame = time.GetTimestamp();
        }

        FeedState before = _health.State;
        if (Change(FeedState.Up, null) && (before == FeedState.Starting || _loggedReason is not null))
        {
            _loggedReason = null;
            LogUp(logger, _name);
        }
    }

    public void Down(string reason, Exception? fault = null)
    {
        _unlogged += Change(FeedState.Down, reason) ? 1 : 0;
        if (reason != _loggedReason && MayLog())
        {
            LogDown(logger, fault, _name, reason, _unlogged > 1 ? $" ({_unlogged - 1} earlier failures were not logged.)" : "");
            _loggedReason = reason;
            _unlogged = 0;
        }
    }

    public void Ended()
    {
        Change(FeedState.Ended, "the video has ended. Set loop to true to play it again and again.");
        LogEnded(logger, _name);
    }

    public void Warn(string warning) => LogDamage(logger, warning);

    public void FrameDropped() => Tell(static observer => observer.FrameDropped());

    public void Restarted() => Tell(static observer => observer.Restarted());

    // An exception on the feed's thread would end the whole worker.
    private void Tell(Action<IFeedObserver> news)
    {
        try
        {
            news(observer);
        }
        catch (Exception e)
        {
            if (MayLog())
            {
                LogObserverFault(logger, e, _name);
            }
        }
    }

    private bool Change(FeedState state, string? reason)
    {
        lock (_lock)
        {
            if ((state, reason) == (_health.State, _health.Reason))
            {
                return false;
            }

            DateTimeOffset since = state == _health.State ? _health.Since : time.GetUtcNow();
            _health = _health with { State = state, Reason = reason, Since = since };
            return true;
        }
    }

    private bool MayLog()
    {
        _allowance = Math.Min(LogBurst, _allowance + time.GetElapsedTime(_allowanceAt) / LogInterval);
        _allowanceAt = time.GetTimestamp();
        if (_allowance < 1)
        {
            return false;
        }

        _allowance--;
        return true;
    }

    [LoggerMessage(LogLevel.Information, "{Source} is up.")]
    private static partial void LogUp(ILogger logger, string source);

    [LoggerMessage(LogLevel.Warning, "{Source} is down: {Reason}{Omitted}")]
    private static partial void LogDown(ILogger logger, Exception? fault, string source, string reason, string omitted);

    [LoggerMessage(LogLevel.Information, "{Source} has ended.")]
    private static partial void LogEnded(ILogger logger, string source);

    [LoggerMessage(LogLevel.Error, "{Source}: a change could not be reported.")]
    private static partial void LogObserverFault(ILogger logger, Exception fault, string source);

    [LoggerMessage(LogLevel.Warning, "{Warning}")]
    private static partial void LogDamage(ILogger logger, string warning);
}
