namespace Pipeline.Engine;

/// <summary>Exponential back-off: the time from one attempt's start to the next doubles with each failure.</summary>
/// <param name="jitter">Takes up to 40% off each wait, so that those who failed together do not all retry at once.</param>
internal sealed class Backoff(TimeSpan first, TimeSpan longest, Random? jitter = null)
{
    private TimeSpan? _period;
    private double _retryAt = double.NegativeInfinity;

    /// <summary>For a plugin that threw or hung.</summary>
    public static Backoff ForPlugin() => new(TimeSpan.FromSeconds(0.5), TimeSpan.FromSeconds(30));

    /// <summary>
    /// From 0.5 s to 8 s by default. A camera that is back is up in 15 s: 7 are for connecting and a key frame.
    /// </summary>
    public static Backoff ForSource(TimeSpan timeout, Random jitter)
    {
        var first = TimeSpan.FromSeconds(Math.Min(timeout.TotalSeconds, 5) / 10);
        return new Backoff(first, 16 * first, jitter);
    }

    public void Reset() => _period = null;

    /// <summary>How long to wait after an attempt that failed when it had run for <paramref name="lasted"/>.</summary>
    public TimeSpan After(TimeSpan lasted)
    {
        if (lasted > 4 * longest)
        {
            Reset();
        }

        TimeSpan period = _period ?? first;
        TimeSpan wait = period - lasted > first ? period - lasted : first;
        _period = 2 * period < longest ? 2 * period : longest;
        return jitter is null ? wait : wait * (0.6 + 0.4 * jitter.NextDouble());
    }

    /// <summary>For a caller that polls <see cref="Allows"/> and does not sleep. Times are seconds on any one clock.</summary>
    public void Fail(double now)
    {
        if (now > _retryAt + 2 * longest.TotalSeconds)
        {
            Reset();
        }

        _retryAt = now + After(TimeSpan.Zero).TotalSeconds;
    }

    public bool Allows(double now) => now >= _retryAt;
}
