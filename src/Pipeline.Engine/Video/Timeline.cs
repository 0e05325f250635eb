namespace Pipeline.Engine.Video;

/// <summary>Turns a source's timestamps, which may repeat, jump or wrap, into times that start at zero and always rise.</summary>
/// <param name="interval">The time between frames to assume until the source has shown its own.</param>
/// <param name="longestGap">A longer step forward is a break.</param>
/// <param name="gapsAreReal">
/// True for a recording, which may have been paused. On a camera such a step is its clock being set.
/// </param>
internal sealed class Timeline(TimeSpan interval, TimeSpan longestGap, bool gapsAreReal)
{
    private static readonly TimeSpan LongestStepBack = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan ShortestInterval = TimeSpan.FromMilliseconds(1);

    private TimeSpan? _time;
    private TimeSpan _stamp;
    private TimeSpan _offset;
    private bool _lastRepeated;

    /// <summary>The recent time between frames.</summary>
    public TimeSpan Interval { get; private set; } = interval > ShortestInterval ? interval : ShortestInterval;

    /// <summary>Places the next frame. <paramref name="stamp"/> is null if the frame has none.</summary>
    public (TimeSpan Time, bool IsBreak) Place(TimeSpan? stamp)
    {
        TimeSpan step = stamp - _stamp ?? Interval;
        _stamp += step;
        if (_time is not { } previous)
        {
            return (Anchor(TimeSpan.Zero), false);
        }

        bool jumps = step > longestGap && step > 4 * Interval;
        bool repeats = step <= TimeSpan.Zero, keepsRepeating = repeats && _lastRepeated;
        _lastRepeated = repeats;
        if (step < -LongestStepBack || (jumps && !gapsAreReal))
        {
            return (Anchor(previous + Interval), true);
        }

        if (keepsRepeating)
        {
            return (Anchor(previous + Interval), false);
        }

        if (step >= ShortestInterval)
        {
            // A lone pause hardly moves the estimate, but a source that is always this slow soon stops causing breaks.
            Interval += ((jumps ? 4 * Interval : step) - Interval) / 8;
        }

        // Half steps let the source's clock catch up after a repeated stamp, so that no error builds up.
        _time = _stamp + _offset > previous ? _stamp + _offset : previous + Interval / 2;
        return (_time.Value, jumps);
    }

    private TimeSpan Anchor(TimeSpan time)
    {
        _offset = time - _stamp;
        _time = time;
        return time;
    }
}
