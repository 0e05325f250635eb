namespace Pipeline.Storage.Policies;

/// <summary>A stretch of time in which the worker ran and its clock did not jump, as that clock showed it.</summary>
internal readonly record struct ClockSpan(DateTimeOffset Start, DateTimeOffset End);

/// <summary>The limits in force, and the time before which events are too old.</summary>
/// <remarks>
/// A worker cannot tell a clock that was set a year ahead from a year in which it was switched off. So events age only
/// while it runs: the cutoff is found by going back through the spans that it has seen, and over the jumps between them.
/// </remarks>
internal sealed class Retention(StoreSettings settings, TimeProvider clock)
{
    private const long Megabyte = 1 << 20;

    // A restart, or a correction by NTP.
    private static readonly TimeSpan LargestDrift = TimeSpan.FromMinutes(10);

    private readonly Lock _gate = new();
    private readonly List<ClockSpan> _spans = [new(clock.GetUtcNow(), clock.GetUtcNow())];
    private long _readAt = clock.GetTimestamp();
    private bool _knowsPast;

    public StoreSettings Settings { get; set; } = settings;

    /// <summary>
    /// The most for the local database and the clips. Each is sure of half, and may use what the other leaves.
    /// A tenth of the limit is kept for the database's log and free pages, so that the directory as a whole stays within it.
    /// </summary>
    public long SharedBytes => Settings.MaxMegabytes * Megabyte * 9 / 10;

    /// <summary>What the clips take now.</summary>
    public long ClipBytes
    {
        get => Interlocked.Read(ref field);
        set => Interlocked.Exchange(ref field, value);
    }

    /// <summary>The most for the local database just now. Without clips it is all of the limit.</summary>
    public long LocalBytes => ClipBytes is > 0 and var clips ? ShareBeside(clips) : Settings.MaxMegabytes * Megabyte;

    public long PostgresBytes => Settings.PostgresMaxMegabytes * Megabyte;

    public TimeSpan Period => TimeSpan.FromDays(Settings.RetentionDays);

    public DateTimeOffset Now => clock.GetUtcNow();

    /// <summary>Those that still bear on the cutoff, oldest first.</summary>
    public IReadOnlyList<ClockSpan> Spans
    {
        get
        {
            lock (_gate)
            {
                Cutoff();
                return [.. _spans];
            }
        }
    }

    /// <summary>The most for the clips, beside a database of this size.</summary>
    public long ClipLimit(long databaseBytes) => ShareBeside(databaseBytes);

    /// <summary>Takes the spans of earlier runs. Only the first call that brings any has an effect.</summary>
    public void Continue(IReadOnlyList<ClockSpan> past)
    {
        lock (_gate)
        {
            if (_knowsPast || past is not [.., var last])
            {
                return;
            }

            _knowsPast = true;
            bool isSeamless = (_spans[0].Start - last.End).Duration() <= LargestDrift;
            _spans[0] = isSeamless ? _spans[0] with { Start = last.Start } : _spans[0];
            _spans.InsertRange(0, past.SkipLast(isSeamless ? 1 : 0));
        }
    }

    /// <summary>Where no spans were kept, the newest event shows when a worker last ran.</summary>
    public void ContinueAfter(DateTimeOffset? newestEvent) => Continue(newestEvent is { } time ? [new(time, time)] : []);

    public DateTimeOffset Cutoff()
    {
        lock (_gate)
        {
            ReadClock();
            TimeSpan left = Period;
            DateTimeOffset cutoff = DateTimeOffset.MaxValue;
            int first = _spans.Count;
            do
            {
                // The earliest of all, since a clock that was behind has stamped young events with old times.
                var (start, end) = _spans[--first];
                cutoff = end - left < cutoff ? end - left : cutoff;
                left -= end > start ? end - start : TimeSpan.Zero;
            }
            while (first > 0 && left > TimeSpan.Zero);

            _spans.RemoveRange(0, first);
            return cutoff;
        }
    }

    private long ShareBeside(long otherBytes) => Math.Max(SharedBytes / 2, SharedBytes - otherBytes);

    private void ReadClock()
    {
        DateTimeOffset now = clock.GetUtcNow();
        DateTimeOffset expected = _spans[^1].End + clock.GetElapsedTime(_readAt);
        _readAt = clock.GetTimestamp();
        bool hasJumped = (now - expected).Duration() > LargestDrift;
        _spans[^1] = _spans[^1] with { End = hasJumped ? expected : now };
        if (hasJumped)
        {
            _spans.Add(new(now, now));
        }
    }
}
