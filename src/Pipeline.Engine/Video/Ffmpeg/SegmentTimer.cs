namespace Pipeline.Engine.Video.Ffmpeg;

/// <summary>Measures the segments of HLS or DASH, as the video that comes between two of FFmpeg's requests.</summary>
internal sealed class SegmentTimer
{
    // A longer step between frames is a jump in the timestamps.
    private const double LongestStepSeconds = 2;

    private TimeSpan? _lastStamp;
    private TimeSpan _current;

    /// <summary>Whether the source has led FFmpeg to other URLs, as a playlist does.</summary>
    public bool IsSegmented { get; private set; }

    /// <summary>Zero for a stream that has no segments.</summary>
    public TimeSpan Longest { get; private set; }

    public void UrlOpened()
    {
        IsSegmented = true;
        _current = TimeSpan.Zero;
    }

    public void FrameDecoded(TimeSpan? stamp)
    {
        if (IsSegmented)
        {
            _current += TimeSpan.FromSeconds(Math.Clamp((stamp - _lastStamp)?.TotalSeconds ?? 0, 0, LongestStepSeconds));
            _lastStamp = stamp;
            Longest = _current > Longest ? _current : Longest;
        }
    }
}
