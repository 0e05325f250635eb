namespace Pipeline.Storage.Policies;

/// <summary>How long the journal waits for things. These run on the monotonic clock, whatever the date does.</summary>
internal sealed record JournalTimings
{
    public TimeSpan FirstRetry { get; init; } = TimeSpan.FromMilliseconds(250);

    public TimeSpan LongestRetry { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>A sink that takes longer over one call is replaced.</summary>
    public TimeSpan SinkCall { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>The pause between polls of an idle sink, a failed disk, or other nodes' events.</summary>
    public TimeSpan Idle { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>The least time from one commit to the next, unless a full batch is waiting.</summary>
    public TimeSpan BetweenCommits { get; init; } = TimeSpan.FromMilliseconds(50);

    public TimeSpan Retention { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>How long a start waits to hear PostgreSQL's schema version.</summary>
    public TimeSpan StartupTimeout { get; init; } = TimeSpan.FromSeconds(3);

    /// <summary>How long a shutdown waits for the disk.</summary>
    public TimeSpan Flush { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>How long a shutdown lets working sinks catch up, and then how long it lets them close.</summary>
    public TimeSpan DrainTimeout { get; init; } = TimeSpan.FromSeconds(1);
}
