namespace Pipeline.Storage.Policies;

/// <summary>The limits in force, and the time before which events are too old.</summary>
/// <remarks>
/// A clock that is set years ahead by mistake would expire the whole history at once. So a jump forward is believed
/// only after it has lasted for a day, and until then age is measured by the monotonic clock.
/// </remarks>
internal sealed class Retention(StoreSettings settings, TimeProvider clock)
{
    private const long Megabyte = 1 << 20;
    private static readonly TimeSpan LargestDrift = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan JumpConfirmationTime = TimeSpan.FromDays(1);

    private readonly Lock _gate = new();
    private DateTimeOffset _trustedTime = clock.GetUtcNow();
    private long _trustedAt = clock.GetTimestamp();

    public StoreSettings Settings { get; set; } = settings;

    public long LocalBytes => Settings.MaxMegabytes * Megabyte;

    public long PostgresBytes => Settings.PostgresMaxMegabytes * Megabyte;

    public DateTimeOffset Cutoff()
    {
        lock (_gate)
        {
            TimeSpan passed = clock.GetElapsedTime(_trustedAt);
            DateTimeOffset now = clock.GetUtcNow(), expected = _trustedTime + passed;
            if (now - expected <= LargestDrift || passed >= JumpConfirmationTime)
            {
                _trustedTime = now;
                _trustedAt = clock.GetTimestamp();
                expected = now;
            }

            return expected.AddDays(-Settings.RetentionDays);
        }
    }
}
