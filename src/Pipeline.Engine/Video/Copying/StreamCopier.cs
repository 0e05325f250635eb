namespace Pipeline.Engine.Video.Copying;

/// <summary>Has each of a feed's decoders pass the video on as it came, for as long as that can work.</summary>
internal sealed class StreamCopier
{
    // Events are stamped when their frame has been tracked. Clips follow that clock this closely, and smooth out the rest.
    private static readonly TimeSpan Tolerance = TimeSpan.FromMilliseconds(40);

    // What FFmpeg could not copy may have been one damaged frame, so a camera's later connections try again.
    private static readonly TimeSpan PauseAfterFailure = TimeSpan.FromMinutes(5);

    private readonly VideoSource _source;
    private readonly IEncodedFrameSink _sink;
    private readonly TimeProvider _time;
    private readonly string? _problem;
    private readonly Lock _gate = new();
    private DateTimeOffset _latest;
    private DateTimeOffset _endOfRun;
    private long? _gaveUpAt;

    public StreamCopier(VideoSource source, IEncodedFrameSink sink, TimeProvider time)
    {
        _source = source;
        _sink = sink;
        _time = time;
        _problem = CopyOptions.ProblemWith(source);
        if (_problem is not null)
        {
            sink.Fail(_problem);
        }
    }

    private bool IsOff =>
        _problem is not null || (_gaveUpAt is { } then && (!_source.IsLive || _time.GetElapsedTime(then) < PauseAfterFailure));

    /// <returns>Null if the next decoder is to run without a second output.</returns>
    public StreamCopy? Open()
    {
        try
        {
            var timer = new FrameTimer(Add, Tolerance, Tolerance, EndOfRun) { DistrustsFirstStamp = _source.IsLive };
            return IsOff ? null : new StreamCopy(timer, _sink.Fail);
        }
        catch (IOException e)
        {
            _sink.Fail($"no pipe could be made for its video. {e.Message}");
            return null;
        }
    }

    /// <summary>Call it when a decoder has handed over its last frame.</summary>
    public void RunEnded()
    {
        lock (_gate)
        {
            _endOfRun = _latest;
        }
    }

    /// <summary>Reports why there are no clips. A camera may be switched to another codec, so its next run tries again.</summary>
    public void Report(string reason) => _sink.Fail(reason);

    /// <summary>Reports why there are no clips, and has the next decoders run without a second output.</summary>
    public void GiveUp(string reason)
    {
        _gaveUpAt = _time.GetTimestamp();
        _sink.Fail(reason);
    }

    private DateTimeOffset EndOfRun()
    {
        lock (_gate)
        {
            return _endOfRun;
        }
    }

    private void Add(EncodedFrame frame)
    {
        lock (_gate)
        {
            _latest = frame.IsKey || frame.Time > _latest ? frame.Time : _latest;
        }

        _sink.Add(frame);
    }
}
