using Pipeline.Abstractions;
using Pipeline.Engine.Video.Ffmpeg;

namespace Pipeline.Engine.Video.Copying;

/// <summary>A second connection to a camera, whose video is copied and never decoded. It reconnects until disposed.</summary>
internal sealed class MainStream : IDisposable
{
    private const int PollMilliseconds = 100;

    // With B-frames the timestamps step back a little. A longer step is the camera's clock being set.
    private static readonly TimeSpan LongestStepBack = TimeSpan.FromSeconds(2);

    private readonly VideoSource _source;
    private readonly IEncodedFrameSink _sink;
    private readonly TimeProvider _time;
    private readonly CancellationTokenSource _stop = new();
    private readonly Thread _thread;
    private DateTimeOffset _latest;

    public MainStream(VideoSource source, IEncodedFrameSink sink, TimeProvider time)
    {
        _source = source;
        _sink = sink;
        _time = time;
        _thread = new Thread(Supervise) { IsBackground = true, Name = "main stream" };
        _thread.Start();
    }

    public void Dispose()
    {
        _stop.Cancel();
        if (_thread.Join(TimeSpan.FromSeconds(5)))
        {
            _stop.Dispose();
        }
    }

    private void Supervise()
    {
        var backoff = Backoff.ForSource(_source.Timeout, Random.Shared);
        while (!_stop.IsCancellationRequested)
        {
            long began = _time.GetTimestamp();
            string reason;
            try
            {
                reason = Copy();
            }
            catch (Exception e)
            {
                // Only our own messages are known to be free of secrets.
                reason = (e as SourceException)?.Reason ?? (e is InputException ? e.Message : $"it failed ({e.GetType().Name}).");
            }

            if (!_stop.IsCancellationRequested)
            {
                _sink.Fail($"clips.source {_source} is down: {reason}");
                _stop.Token.WaitHandle.WaitOne(backoff.After(_time.GetElapsedTime(began)));
            }
        }
    }

    /// <returns>Why it ended.</returns>
    private string Copy()
    {
        var command = DecoderCommand.CopyOnly(FfmpegInstallation.Current, _source);
        var log = new DecoderLog();
        long began = _time.GetTimestamp();
        using var process = new FfmpegProcess(command.Ffmpeg, command.Arguments, log.Add);
        using CancellationTokenRegistration killOnStop = _stop.Token.Register(process.Kill);
        process.Send(command.WriteInput);

        // A network can only delay a frame, so the times follow those that came soonest.
        DateTimeOffset endOfRun = _latest;
        var timer = new FrameTimer(Add, mostEarly: _source.Timeout, mostLate: TimeSpan.Zero, () => endOfRun)
        {
            DistrustsFirstStamp = true,
        };
        long? newest = null;
        long arrivedAt = began;
        var reader = new TransportStreamReader(frame =>
        {
            arrivedAt = _time.GetTimestamp();
            TimeSpan step = TransportStream.Between(newest ?? frame.Stamp, frame.Stamp);
            if (newest is null || step > TimeSpan.Zero || step < -LongestStepBack)
            {
                newest = frame.Stamp;
                timer.Seen(frame.Stamp, _time.GetUtcNow());
            }

            timer.Add(frame);
        });

        string? problem = null;
        while (problem is null && Pump(process, reader))
        {
            // HLS delivers a segment at a time, and nothing is decoded here to measure one by.
            bool mayPause = newest is null || log.Segments.IsSegmented;
            TimeSpan limit = _source.Timeout + (mayPause ? ReaderContext.KeyFrameTimeout : TimeSpan.Zero);
            problem = _time.GetElapsedTime(arrivedAt) <= limit ? CopyOptions.ProblemWith(log.Codec)
                : newest is null ? FailureReasons.NoKeyFrame
                : FailureReasons.NoAnswer;
        }

        timer.Close();
        if (problem is not null)
        {
            return problem;
        }

        process.WaitForExit(TimeSpan.FromSeconds(2));
        return newest is not null ? "the camera closed the stream."
            : CopyOptions.ProblemWith(log.Codec) ?? FailureReasons.Explain(command, log, _time.GetElapsedTime(began));
    }

    /// <returns>False once FFmpeg has closed its output.</returns>
    private static bool Pump(FfmpegProcess process, TransportStreamReader reader)
    {
        bool isReadable = process.Output.WaitUntilReadable(PollMilliseconds);
        int count = isReadable ? process.Output.Read(reader.FreeSpace) : 0;
        reader.Advance(count);
        process.ReadLog();
        return count > 0 || !isReadable;
    }

    private void Add(EncodedFrame frame)
    {
        _latest = frame.Time;
        _sink.Add(frame);
    }
}
