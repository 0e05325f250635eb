using System.Diagnostics;
using Pipeline.Abstractions;
using Pipeline.Engine.Video.Copying;
using static System.FormattableString;

namespace Pipeline.Engine.Video.Ffmpeg;

/// <summary>
/// One run of FFmpeg: pairs the frames on its standard output with their lines in its log, on the caller's thread.
/// </summary>
internal sealed class Decoder : IDisposable
{
    private const int PollMilliseconds = 100;

    // Linux gives an ordinary user 64 MB of pipes in all, so a camera takes less than a single pass does.
    private const int CameraPipeBytes = 256 * 1024;
    private const int SinglePassPipeBytes = 1024 * 1024;

    private readonly DecoderCommand _command;
    private readonly ReaderContext _context;
    private readonly FfmpegProcess _process;
    private readonly StreamCopy? _copy;
    private readonly CancellationTokenRegistration _killOnCancel;
    private readonly KeyFrameGate _gate = new();
    private readonly long _startedAt;
    private TimeSpan _cpuTime;
    private long _announced;
    private long _uncounted;
    private bool _delivered;

    public Decoder(DecoderCommand command, ReaderContext context)
    {
        _command = command;
        _context = context;
        _startedAt = context.Time.GetTimestamp();
        _copy = command.Pictures is null ? context.Copier?.Open() : null;
        try
        {
            _process = new FfmpegProcess(
                command.Ffmpeg, [.. command.Arguments, .. _copy is null ? [] : CopyOptions.To(_copy.Output)], Log.Add);
            _copy?.CloseWritingEnd();
        }
        catch
        {
            _copy?.Dispose();
            throw;
        }

        _process.Output.Enlarge(context.IsWatched(Source) ? CameraPipeBytes : SinglePassPipeBytes);
        _killOnCancel = context.Cancellation.Register(_process.Kill);
        _process.Send(command.WriteInput);
    }

    public DecoderLog Log { get; } = new();

    /// <summary>The line of the frame read last.</summary>
    public FrameLine Line { get; private set; }

    /// <summary>The corrections that the first frame needs and that this run was started without.</summary>
    public Corrections Lacks =>
        Log.Needs & ~_command.Corrections & ~(_command.Ffmpeg.IsAtLeast5 ? Corrections.FullRangeInput : Corrections.None);

    /// <summary>
    /// Whether the second output, for clips, has been given up, and the source should be opened again without it.
    /// </summary>
    public bool HasGivenUpCopy { get; private set; }

    public int ProcessId => _process.Id;

    public bool IsHttp => _command.Address?.IsHttp == true;

    public bool IsWaitingForKeyFrame => _announced > 0 && !_gate.IsOpen;

    /// <summary>How long a healthy source may send nothing. HLS lets a server take 1.5 segments' time for the next.</summary>
    public TimeSpan LongestPause => _command.Pictures?.LongestPause ?? 1.5 * Log.Segments.Longest;

    /// <summary>Why there was no frame at all.</summary>
    public string Failure => IsWaitingForKeyFrame
        ? "the video ends before its first key frame."
        : FailureReasons.Explain(_command, Log, _context.Time.GetElapsedTime(_startedAt));

    /// <summary>What FFmpeg complained of first, as a sentence to append; empty if all went well.</summary>
    public string ErrorText => FailureReasons.Quote(_command, Log.ErrorLines);

    private VideoSource Source => _command.Source;

    /// <summary>
    /// The next frame, indexed from the start of this run and not yet timed; or null once FFmpeg has ended by itself.
    /// </summary>
    /// <exception cref="SourceException">The source stalled or is unusable, or FFmpeg was killed.</exception>
    public PooledFrame? Read()
    {
        PooledFrame? frame;
        while ((frame = ReadAny()) is not null && !_gate.IsOpen)
        {
            frame.Dispose();
            _context.Waiting?.Invoke();
        }

        if (frame is not null && !_delivered && (Source.IsLive || Source.HardwareDecoding == HardwareDecoding.Auto))
        {
            // Joining a stream between two key frames is no damage, nor is trying hardware that is not there.
            Log.ClearErrorLines();
        }

        if (frame is not null && !_delivered && _copy is not null && CopyOptions.ProblemWith(Log.Codec) is { } problem)
        {
            RefuseCodec(problem);
        }

        _delivered |= frame is not null;
        return frame;
    }

    public void Dispose()
    {
        _killOnCancel.Dispose();
        _process.Dispose();
        _copy?.Dispose();
        _context.Copier?.RunEnded();
    }

    /// <summary>FFmpeg would draw a text file as a terminal does, and call it video.</summary>
    public static bool IsTextFormat(string? format) => format is "tty" or "bin" or "xbin" or "adf" or "idf";

    public static bool IsTooLarge(int width, int height) =>
        Math.Max(width, height) > VideoSource.MaxSide || (long)width * height > VideoSource.MaxPixels;

    private PooledFrame? ReadAny()
    {
        // A frame's line is written before its pixels, so waiting for pixels alone wakes this thread once a frame.
        WaitForPixels();
        long fetchingSince = Stopwatch.GetTimestamp();
        _process.ReadLog();
        if (!TakeLine())
        {
            return _process.Output.Read(stackalloc byte[1]) == 0
                ? End()
                : throw new SourceException(Source, "FFmpeg's log is not in a known format. Use FFmpeg 4.4 to 9.");
        }

        var (width, height) = _command.Shaping.SizeOf(Line);
        RequireUsable(width, height);
        PooledFrame frame = _context.Pool.Rent(Frame.PackedLength(width, height));
        if (!Fill(frame.Pixels))
        {
            frame.Dispose();
            return End();
        }

        // A file's frames keep their numbers, so that labels line up. A camera's count from its first key frame.
        long index = _announced - 1 - _uncounted;
        frame.Frame = Frame.FromPacked(frame.Pixels, width, height, index, TimeSpan.Zero) with
        {
            SourceWidth = Line.Width,
            SourceHeight = Line.Height,
            ColorMatrix = Line.ColorMatrix,
        };
        frame.DecodeTime = Stopwatch.GetElapsedTime(fetchingSince) + TakeCpuTime();
        frame.Copy = _copy is not null && Line.Stamp is { } stamp ? (_copy, stamp) : null;
        frame.ArrivedAt = _context.Time.GetTimestamp();
        return frame;
    }

    // A file will never have another codec, and an uncompressed one is costly to copy.
    private void RefuseCodec(string problem)
    {
        if (Source.IsLive)
        {
            _context.Copier!.Report(problem);
        }
        else
        {
            GiveUpCopy(problem);
        }
    }

    private void GiveUpCopy(string reason)
    {
        HasGivenUpCopy = true;
        _context.Copier!.GiveUp(reason);
    }

    private void RequireUsable(int width, int height)
    {
        if (IsTooLarge(Line.Width, Line.Height) || IsTooLarge(width, height))
        {
            throw new SourceException(Source, FailureReasons.TooLarge);
        }

        if (!_delivered && IsTextFormat(Log.Format))
        {
            throw new SourceException(Source, FailureReasons.NotVideo);
        }
    }

    private bool TakeLine()
    {
        while (Log.Frames is [var line, ..])
        {
            Log.Frames.RemoveAt(0);
            _gate.See(line, Log);
            _announced++;
            _uncounted += !_gate.IsOpen && Source.IsLive ? 1 : 0;
            if (_command.Shaping.Keeps(line))
            {
                Line = line;
                return true;
            }
        }

        return false;
    }

    private bool Fill(Span<byte> pixels)
    {
        while (true)
        {
            int count = _process.Output.Read(pixels);
            pixels = pixels[count..];
            if (count == 0 || pixels.IsEmpty)
            {
                return pixels.IsEmpty;
            }

            WaitForPixels();
        }
    }

    private void WaitForPixels()
    {
        _context.Cancellation.ThrowIfCancellationRequested();
        (long seen, long since) = (Log.FramesSeen, _context.Time.GetTimestamp());
        while (!_process.Output.WaitUntilReadable(PollMilliseconds))
        {
            _context.Cancellation.ThrowIfCancellationRequested();
            _process.ReadLog();
            _context.Waiting?.Invoke();
            if (Log.FramesSeen > seen)
            {
                // A frame that is left out for a lower rate still shows that the source is alive.
                seen = Log.FramesSeen;
                since = _context.Time.GetTimestamp();
            }

            // The first frame may have to wait for a key frame, and FFmpeg's own timeout ends a silent connection.
            TimeSpan limit = Source.Timeout + LongestPause + (_delivered ? TimeSpan.Zero : ReaderContext.KeyFrameTimeout);
            if (_context.IsWatched(Source) && _context.Time.GetElapsedTime(since) > limit)
            {
                throw new SourceException(
                    Source, Invariant($"no frame for {limit.TotalSeconds:0.#} s: the source has stalled."));
            }
        }
    }

    private TimeSpan TakeCpuTime()
    {
        TimeSpan before = _cpuTime;
        _cpuTime = _process.CpuTime;
        return _delivered && _cpuTime > before ? _cpuTime - before : TimeSpan.Zero;
    }

    private PooledFrame? End()
    {
        int? code = _process.WaitForExit(TimeSpan.FromSeconds(5));

        // 255 is FFmpeg's answer to SIGINT and SIGTERM; 128 + n is death by signal n. From 6.1 on, errors have codes in that
        // range too, but they come with a complaint.
        bool signalled = code is 255 or 128 + 9 or 128 + 11 or 128 + 6 || (code is > 128 and < 160 && Log.ErrorLines.Count == 0);
        if (signalled)
        {
            // A service manager signals all processes at once. If the worker is stopping too, this is no fault.
            _context.Cancellation.WaitHandle.WaitOne(TimeSpan.FromMilliseconds(300));
        }

        _context.Cancellation.ThrowIfCancellationRequested();
        if (_copy is not null && !signalled && code != 0 && Log.ErrorLines.Any(CopyOptions.IsToBlameFor))
        {
            GiveUpCopy(CopyOptions.ProblemWith(Log.Codec)
                ?? $"FFmpeg cannot copy its video. Name another stream in clips.source, or try another FFmpeg.{ErrorText}");
        }

        return signalled ? throw new SourceException(Source, $"FFmpeg was killed or crashed (exit code {code}).") : null;
    }
}
