using Pipeline.Abstractions;
using Pipeline.Engine.Video.Ffmpeg;
using Pipeline.Engine.Video.Sources;

namespace Pipeline.Engine.Video;

/// <summary>One pass over a source, at the caller's pace and on the caller's thread. No frame is dropped.</summary>
internal sealed class VideoReader : IDisposable
{
    private const double DefaultFps = 25;
    private const int MaxWarnings = 20;

    // A recording that skips more than this was paused, so its tracks end.
    private static readonly TimeSpan LongestGapInFile = TimeSpan.FromSeconds(10);

    private readonly VideoSource _source;
    private readonly ReaderContext _context;
    private readonly List<string> _warnings = [];
    private readonly IReadOnlyList<string>? _pictures;
    private Decoder _decoder;
    private PictureRun? _run;
    private SnapshotPoller? _poller;
    private Timeline? _timeline;
    private PooledFrame? _first;
    private (long Index, (int, int, int, int) Sizes) _last = (-1, default);
    private long _firstArrival;
    private bool _ended;

    /// <summary>Starts FFmpeg and does not wait for it.</summary>
    internal VideoReader(VideoSource source, ReaderContext context, Corrections corrections = Corrections.None)
    {
        source.Validate();
        LocalSource.RequireExists(source);
        _source = source;
        _context = context;
        Corrections = corrections;
        if (source.Kind == SourceKind.Pictures)
        {
            _pictures = LocalSource.Pictures(source, _warnings);
            _run = PictureRun.Find(_pictures, 0) ?? throw NoReadablePicture();
        }

        _decoder = StartDecoder();
    }

    /// <summary>About how many frames there will be, for a progress bar. It is exact only for pictures.</summary>
    public long? ExpectedFrames => (long?)(Duration?.TotalSeconds * FrameRate + 0.5);

    /// <summary>The frames a second that the source declares, capped by <see cref="VideoSource.Fps"/>.</summary>
    public double? FrameRate =>
        _pictures is not null ? _source.Fps ?? DefaultFps
        : _decoder.Log.FrameRate is { } declared ? Math.Min(declared, _source.Fps ?? declared)
        : _source.Fps;

    public TimeSpan? Duration => _pictures is null ? _decoder.Log.Duration : TimeOfPicture(_pictures.Count);

    /// <summary>
    /// Damage that was passed over, as whole messages. The list is complete once <see cref="Read"/> has returned null.
    /// </summary>
    public IReadOnlyList<string> Warnings => _warnings;

    /// <summary>The filters that this source needed. Passing them to its next reader saves restarting FFmpeg.</summary>
    internal Corrections Corrections { get; private set; }

    /// <summary>The recent time between frames.</summary>
    internal TimeSpan Interval => _timeline?.Interval ?? TimeSpan.FromSeconds(1 / (FrameRate ?? DefaultFps));

    /// <summary>Whether the stream carries no time of its own, so that frames are timed as they arrive.</summary>
    internal bool IsTimedByArrival { get; private set; }

    /// <summary>The FFmpeg that runs now, and what it knows of the stream.</summary>
    internal Decoder Decoder => _decoder;

    internal int ProcessId => _decoder.ProcessId;

    private FfmpegInstallation Ffmpeg => _context.Ffmpeg ?? FfmpegInstallation.Current;

    /// <summary>Opens a source and waits for its first frame.</summary>
    /// <exception cref="InputException">The source gives no frame.</exception>
    public static VideoReader Open(VideoSource source, CancellationToken cancellation = default)
    {
        var reader = new VideoReader(source, new ReaderContext(TimeProvider.System, cancellation));
        try
        {
            reader._first = reader.Read();
            return reader;
        }
        catch
        {
            reader.Dispose();
            throw;
        }
    }

    /// <summary>The next frame, which the caller disposes; or null at the end.</summary>
    /// <exception cref="InputException">A live source stalled, or FFmpeg was killed.</exception>
    /// <exception cref="OperationCanceledException">The token given to <see cref="Open"/> was cancelled.</exception>
    public PooledFrame? Read()
    {
        if (_first is { } first)
        {
            _first = null;
            return first;
        }

        PooledFrame? next = _ended ? null : _pictures is null ? ReadVideo() : ReadPicture(_pictures);
        _ended = next is null;
        if (next is not null)
        {
            Frame frame = next.Frame;
            var sizes = (frame.SourceWidth, frame.SourceHeight, frame.Width, frame.Height);
            next.FollowsBreak |= _last.Index >= 0 && sizes != _last.Sizes;
            _last = (frame.Index, sizes);
        }

        return next;
    }

    public void Dispose()
    {
        _first?.Dispose();
        _first = null;
        _ended = true;
        _decoder.Dispose();
        _poller?.Dispose();
        _poller = null;
    }

    private Decoder StartDecoder() =>
        new(new DecoderCommand(Ffmpeg, _source, (IPictureInput?)_poller ?? _run, Corrections), _context);

    private void RestartDecoder()
    {
        _decoder.Dispose();
        _decoder = StartDecoder();
    }

    private PooledFrame? ReadVideo()
    {
        PooledFrame? frame = _timeline is null ? ReadFirstOfVideo() : _decoder.Read();
        if (frame is null && StartPolling())
        {
            frame = _decoder.Read();
        }

        if (frame is null)
        {
            if (_poller is not null)
            {
                throw new SourceException(_source, _poller.Failure);
            }

            if (_decoder.HasGivenUpCopy && !_source.IsLive && !LocalSource.IsEmptyOrPipe(_source))
            {
                // The file has not ended, so its feed must start it again.
                throw new SourceException(_source, "FFmpeg failed while it copied the video for clips.");
            }

            if (_decoder.ErrorText is { Length: > 0 } error)
            {
                Warn($"{_source}: the video is damaged or cut short; {_last.Index + 1} frames could be read.{error}");
            }

            return null;
        }

        (TimeSpan time, frame.FollowsBreak) = _timeline!.Place(
            IsTimedByArrival ? _context.Time.GetElapsedTime(_firstArrival, frame.ArrivedAt) : _decoder.Line.Stamp);
        frame.Frame = frame.Frame with { Timestamp = time, Index = _poller is null ? frame.Frame.Index : _last.Index + 1 };
        return frame;
    }

    /// <summary>A camera's HTTP URL that ended after one frame may give snapshots. A single pass takes only that frame.</summary>
    private bool StartPolling()
    {
        if (_poller is not null || _context.Waiting is null || _decoder.Log.FramesSeen != 1 || !_decoder.IsHttp)
        {
            return false;
        }

        bool trustsAny = _source.TrustAnyCertificate || !Ffmpeg.ChecksCertificates;
        _poller = SnapshotPoller.TryStart(_source, trustsAny, _context.Cancellation);
        if (_poller is not null)
        {
            IsTimedByArrival = true;
            RestartDecoder();
        }

        return _poller is not null;
    }

    private PooledFrame ReadFirstOfVideo()
    {
        PooledFrame? first = _decoder.Read();
        Corrections lacks = first is null ? Corrections.None : _decoder.Lacks;
        if ((lacks != Corrections.None || _decoder.HasGivenUpCopy) && !LocalSource.IsEmptyOrPipe(_source))
        {
            first?.Dispose();
            Corrections |= lacks;
            RestartDecoder();
            return ReadFirstOfVideo();
        }

        PooledFrame frame = first ?? throw new SourceException(_source, _decoder.Failure);
        bool live = _source.IsLive;
        _timeline = new Timeline(Interval, live ? _source.Timeout : LongestGapInFile, gapsAreReal: !live);
        IsTimedByArrival = live && _decoder.Log.IsBareStream;
        _firstArrival = frame.ArrivedAt;
        return frame;
    }

    private PooledFrame? ReadPicture(IReadOnlyList<string> pictures)
    {
        while (_run is { } run)
        {
            if (_decoder.Read() is { } frame)
            {
                long second = (long)Math.Round(_decoder.Line.Stamp?.TotalSeconds ?? 0);
                long index = Math.Max(run.Start + second, _last.Index + 1);
                WarnOfPicturesBefore(index, pictures);
                frame.Frame = frame.Frame with { Index = index, Timestamp = TimeOfPicture(index) };
                frame.FollowsBreak = false;
                return frame;
            }

            if ((_run = PictureRun.Find(pictures, run.End)) is not null)
            {
                RestartDecoder();
            }
        }

        WarnOfPicturesBefore(pictures.Count, pictures);
        if (_last.Index < 0)
        {
            string failure = _decoder.Failure;
            throw failure == FailureReasons.TooLarge ? new SourceException(_source, failure) : NoReadablePicture();
        }

        return null;
    }

    private TimeSpan TimeOfPicture(long index) =>
        TimeSpan.FromTicks((long)Math.Round(index * TimeSpan.TicksPerSecond / (_source.Fps ?? DefaultFps)));

    private SourceException NoReadablePicture() =>
        new(_source, $"no picture can be read. Check that {Path.GetFileName(_pictures![0])} opens in a picture viewer.");

    private void WarnOfPicturesBefore(long index, IReadOnlyList<string> pictures)
    {
        for (long missed = _last.Index + 1; missed < Math.Min(index, pictures.Count); missed++)
        {
            Warn($"{pictures[(int)missed]}: the picture is damaged or cannot be read, and was left out.");
        }
    }

    private void Warn(string warning)
    {
        if (_warnings.Count <= MaxWarnings)
        {
            _warnings.Add(_warnings.Count < MaxWarnings ? warning : $"{_source}: more warnings are not shown.");
        }
    }
}
