using System.Diagnostics;

namespace Pipeline.Storage.Background;

/// <summary>The current problem of one part. It is logged once a minute at most, however often it recurs.</summary>
internal sealed partial class ThrottledErrorLog(string part, ILogger logger)
{
    private static readonly TimeSpan LogInterval = TimeSpan.FromMinutes(1);

    private volatile string? _problem;
    private long? _loggedAt;
    private bool _logRecovery;

    public string? Problem => _problem;

    public void Report(string problem)
    {
        _problem = problem;
        if (_loggedAt is not { } then || Stopwatch.GetElapsedTime(then) >= LogInterval)
        {
            _loggedAt = Stopwatch.GetTimestamp();
            _logRecovery = true;
            LogProblem(logger, part, problem);
        }
    }

    public void Clear()
    {
        _problem = null;
        if (_logRecovery)
        {
            _logRecovery = false;
            LogRecovered(logger, part);
        }
    }

    [LoggerMessage(LogLevel.Warning, "{Part}: {Problem}")]
    private static partial void LogProblem(ILogger logger, string part, string problem);

    [LoggerMessage(LogLevel.Information, "{Part} works again.")]
    private static partial void LogRecovered(ILogger logger, string part);
}
