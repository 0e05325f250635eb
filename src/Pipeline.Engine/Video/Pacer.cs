using Pipeline.Engine.Video.Sources;

namespace Pipeline.Engine.Video;

/// <summary>Says how long to hold each frame so that video plays at its own rate.</summary>
/// <param name="speed">Video seconds per second.</param>
/// <param name="longestLag">A frame later than this moves the schedule, so that no rush follows a hold-up.</param>
/// <param name="catchUpSpeed">The speed at which late frames make up for their delay.</param>
internal sealed class Pacer(double speed, TimeSpan longestLag, double catchUpSpeed = double.PositiveInfinity)
{
    // Live frames are dropped if they come much faster than they are processed.
    private const double LiveCatchUpSpeed = 1.25;

    private TimeSpan? _offset;
    private (TimeSpan Timestamp, TimeSpan ReleasedAt)? _last;

    /// <summary>The pacer for a source; null for one that sends each frame as it is taken.</summary>
    public static Pacer? For(VideoSource source, bool isSegmented)
    {
        if (!source.IsLive)
        {
            return new Pacer(1, TimeSpan.FromSeconds(0.25));
        }

        if (source.Kind != SourceKind.Network || !NetworkAddress.Parse(source).IsHttp)
        {
            return null;
        }

        // A playlist's waiting segments are the buffer that bridges the time to the next one, so it must not be drained, and
        // grows whenever it has run out. Any other backlog is only delay, and playing a little fast drains it.
        return isSegmented
            ? new Pacer(1, TimeSpan.FromSeconds(1), LiveCatchUpSpeed)
            : new Pacer(1.02, TimeSpan.MaxValue, LiveCatchUpSpeed);
    }

    /// <summary>
    /// The delay for a frame with this <paramref name="timestamp"/>, where <paramref name="now"/> is any steady clock.
    /// </summary>
    public TimeSpan Delay(TimeSpan timestamp, TimeSpan now, TimeSpan longestDelay)
    {
        TimeSpan due = timestamp / speed;
        TimeSpan delay = due + _offset - now ?? TimeSpan.Zero;
        delay = delay < -longestLag ? TimeSpan.Zero : delay > longestDelay ? longestDelay : delay;
        _offset = now + delay - due;

        TimeSpan spacing = _last is var (previous, at) ? at + (timestamp - previous) / catchUpSpeed - now : TimeSpan.Zero;
        delay = TimeSpan.FromTicks(Math.Clamp(Math.Max(delay.Ticks, spacing.Ticks), 0, longestDelay.Ticks));
        _last = (timestamp, now + delay);
        return delay;
    }
}
