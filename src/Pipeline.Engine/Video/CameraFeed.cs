using Microsoft.Extensions.Logging;
using Pipeline.Abstractions;
using Pipeline.Engine.Video.Copying;
using Pipeline.Engine.Video.Ffmpeg;

namespace Pipeline.Engine.Video;

/// <summary>A source that is kept running on its own thread. Timestamps go on rising through laps and restarts.</summary>
/// <remarks>
/// The constructor starts it and does not wait. Whatever goes wrong with the source shows in <see cref="Health"/>.
/// </remarks>
internal sealed class CameraFeed : IDisposable
{
    public const int LiveQueueLength = 4;

    // More unread bytes than this in a socket mean that the decoder is behind. Every receive buffer is larger.
    private const int BacklogBytes = 16 * 1024;

    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan NextLapLead = TimeSpan.FromSeconds(0.6);

    private readonly VideoSource _source;
    private readonly bool _live;
    private readonly TimeProvider _time;
    private readonly CancellationTokenSource _stop = new();
    private readonly ReaderContext _context;
    private readonly FeedStatus _status;
    private readonly FrameQueue _queue;
    private readonly Thread _thread;
    private readonly long _startedAt;
    private (long Index, TimeSpan Timestamp, TimeSpan At)? _last;
    private (StreamCopy Stream, TimeSpan Stamp)? _taken;
    private VideoReader? _playing;
    private VideoReader? _nextLap;
    private Pacer? _pacer;
    private TimeSpan? _lapLength;
    private Corrections _corrections;
    private bool _warned;
    private int _disposed;

    /// <param name="clips">Also gets the frames as they were encoded.</param>
    public CameraFeed(
        VideoSource source, IFeedObserver observer, ILogger logger, TimeProvider time, IEncodedFrameSink? clips = null)
    {
        _source = source;
        _live = source.IsLive;
        _time = time;
        _startedAt = time.GetTimestamp();
        _context = new ReaderContext(time, _stop.Token)
        {
            Waiting = NoticeSilence,
            Copier = clips is null ? null : new StreamCopier(source, clips, time),
        };
        _status = new FeedStatus(source, observer, logger, time);
        _queue = new FrameQueue(_live ? LiveQueueLength : 1);
        _thread = new Thread(Supervise) { IsBackground = true, Name = "camera feed" };
        _thread.Start();
    }

    public FeedHealth Health => _status.Health;

    private TimeSpan Now => _time.GetElapsedTime(_startedAt);

    /// <summary>The time between frames that the settings ask for.</summary>
    private TimeSpan Period => TimeSpan.FromSeconds(1 / _source.Fps ?? 0);

    /// <summary>
    /// The next frame, which the caller disposes; or null if none came in time. One thread at a time may call it.
    /// </summary>
    public PooledFrame? Take(TimeSpan timeout)
    {
        // The caller has just finished with the frame before, so this is the time that its events have.
        if (_taken is var (copy, stamp))
        {
            copy.Seen(stamp, _time.GetUtcNow());
        }

        PooledFrame? frame = _queue.Take(timeout);
        _taken = frame?.Copy;
        return frame;
    }

    /// <summary>Kills FFmpeg and releases a waiting <see cref="Take"/>. Frames already taken stay valid.</summary>
    public void Dispose()
    {
        if (Interlocked.Exchange(ref _disposed, 1) == 0)
        {
            _stop.Cancel();
            _queue.Close();

            // A thread that hangs on a dead network disk is left behind rather than holding up a reload.
            if (Thread.CurrentThread != _thread && _thread.Join(TimeSpan.FromSeconds(5)))
            {
                _stop.Dispose();
            }
        }
    }

    private void Supervise()
    {
        var backoff = Backoff.ForSource(_source.Timeout, Random.Shared);
        try
        {
            for (TimeSpan began = Now; !PlayToEnd(); began = Now)
            {
                Sleep(backoff.After(Now - began));
                _status.Restarted();
            }

            WaitForRoom();
            _status.Ended();
        }
        catch (OperationCanceledException)
        {
            // Disposed.
        }
    }

    /// <summary>Returns true when a file has ended for good, and false after a failure.</summary>
    private bool PlayToEnd()
    {
        try
        {
            bool isNewLap = false;
            do
            {
                using VideoReader reader = _playing = _nextLap ?? new VideoReader(_source, _context, _corrections);
                _nextLap = null;
                Play(reader, isNewLap);
                isNewLap = true;
            }
            while (_source.Loop && !_live);

            if (!_live)
            {
                return true;
            }

            _status.Down("the camera closed the stream.");
        }
        catch (Exception e) when (e is not OperationCanceledException)
        {
            _context.Cancellation.ThrowIfCancellationRequested();
            _status.Down((e as SourceException)?.Reason ?? e.Message, e is InputException ? null : e);
        }
        finally
        {
            _nextLap?.Dispose();
            _nextLap = null;
        }

        return false;
    }

    private void Play(VideoReader reader, bool isNewLap)
    {
        (long Index, TimeSpan Timestamp)? origin = null;
        TimeSpan position = TimeSpan.Zero, longestLag = 2 * _source.Timeout;
        DecoderLagMonitor? lag = _live ? new(longestLag, () => SocketBacklog.Of(reader.ProcessId) > BacklogBytes) : null;
        while (reader.Read() is { } frame)
        {
            if (origin is null)
            {
                origin = Origin(reader.Interval, isNewLap);
                frame.FollowsBreak = _last is not null;
                _corrections = reader.Corrections;
                _pacer = isNewLap ? _pacer : Pacer.For(_source, reader.Decoder.Log.Segments.IsSegmented);
            }

            position = frame.Frame.Timestamp;
            frame.Frame = frame.Frame with
            {
                Index = origin.Value.Index + frame.Frame.Index,
                Timestamp = origin.Value.Timestamp + position,
            };
            Deliver(frame, reader.IsTimedByArrival ? null : _pacer);
            if (lag?.IsTooFarBehind(position, Now, reader.Decoder.LongestPause) == true)
            {
                throw new SourceException(_source, FailureReasons.FellBehind(longestLag));
            }

            // FFmpeg takes longer to start than a frame lasts. A file's declared length may be wrong or missing.
            if (_source.Loop && !_live && _nextLap is null && position + NextLapLead >= (_lapLength ?? reader.Duration))
            {
                _nextLap = new VideoReader(_source, _context, _corrections);
            }
        }

        _lapLength = position;
        if (!_live && !_warned)
        {
            _warned = reader.Warnings.Count > 0;
            reader.Warnings.ToList().ForEach(_status.Warn);
        }
    }

    /// <summary>Where a reader's first frame goes. A file counts its frames from 0 again, so that its labels line up.</summary>
    private (long Index, TimeSpan Timestamp) Origin(TimeSpan interval, bool isNewLap)
    {
        if (_last is not var (index, timestamp, at))
        {
            return (0, TimeSpan.Zero);
        }

        return (_live ? index + 1 : 0, timestamp + (isNewLap || Now - at < interval ? interval : Now - at));
    }

    private void Deliver(PooledFrame frame, Pacer? pacer)
    {
        if (pacer is not null)
        {
            Sleep(pacer.Delay(frame.Frame.Timestamp, Now, longestDelay: _source.Timeout / 2 + Period));
        }

        if (!_live)
        {
            WaitForRoom();
        }

        _last = (frame.Frame.Index, frame.Frame.Timestamp, Now);
        frame.ArrivedAt = _time.GetTimestamp();
        _status.FrameArrived();
        if (_queue.Add(frame))
        {
            _status.FrameDropped();
        }
    }

    private void WaitForRoom()
    {
        while (!_queue.WaitForRoom(Tick))
        {
            if (_status.Health.FrameAge > _source.Timeout + Period)
            {
                _status.Down("processing has stopped taking frames.");
            }
        }

        _context.Cancellation.ThrowIfCancellationRequested();
    }

    // The camera shows as down while the decoder still waits for a key frame. The margin lets FFmpeg report a cause first.
    private void NoticeSilence()
    {
        TimeSpan limit = 1.6 * _source.Timeout + Period + _playing!.Decoder.LongestPause;
        if (_status.Health is { State: not FeedState.Down } health && health.FrameAge > limit)
        {
            _status.Down(
                !_live ? "the file gives no frames. Check the disk that it is on."
                : _playing.Decoder.IsWaitingForKeyFrame ? FailureReasons.NoKeyFrame
                : FailureReasons.NoAnswer);
        }
    }

    // In short steps, so that a clock that a test moves is noticed.
    private void Sleep(TimeSpan duration)
    {
        for (TimeSpan until = Now + duration, left = duration; left > TimeSpan.Zero; left = until - Now)
        {
            _context.Cancellation.WaitHandle.WaitOne((int)Math.Ceiling(Math.Min(left.TotalMilliseconds, Tick.TotalMilliseconds)));
            _context.Cancellation.ThrowIfCancellationRequested();
        }
    }
}
