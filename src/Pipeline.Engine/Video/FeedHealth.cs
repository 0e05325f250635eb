namespace Pipeline.Engine.Video;

/// <summary>How a camera's source is doing.</summary>
/// <param name="Reason">Why it is not up, in plain words and without secrets or the source's name; null while it is up.</param>
/// <param name="Since">When it entered this state.</param>
/// <param name="FrameAge">The time since the last frame, or since the start if there has been none.</param>
internal readonly record struct FeedHealth(FeedState State, string? Reason, DateTimeOffset Since, TimeSpan FrameAge)
{
    public bool IsUp => State == FeedState.Up;
}

internal enum FeedState
{
    Starting,
    Up,
    Down,

    /// <summary>A file or folder without <c>loop</c> has been played. No frame will follow.</summary>
    Ended,
}

/// <summary>Is told of a feed's drops and restarts. Calls come from the feed's own thread, and must return quickly.</summary>
internal interface IFeedObserver
{
    /// <summary>A live frame was thrown away because newer ones were waiting.</summary>
    void FrameDropped();

    /// <summary>The decoder is being started again after a failure. A new lap of a file is no restart.</summary>
    void Restarted();
}
