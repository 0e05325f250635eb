using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using Pipeline.Abstractions;

namespace Pipeline.Engine.Video.Ffmpeg;

/// <summary>A running FFmpeg with its three pipes. One thread uses it; any may kill it.</summary>
internal sealed partial class FfmpegProcess : IDisposable
{
    // A process stuck in a driver or on a dead network disk cannot be killed. The runtime reaps it whenever it ends.
    private static readonly TimeSpan ExitTimeout = TimeSpan.FromSeconds(2);

    private readonly Process _process;
    private readonly Stream _input;
    private readonly PipeEnd _errors;
    private readonly LineSplitter _lines;
    private readonly int? _cpuClock;
    private bool _disposed;

    public FfmpegProcess(FfmpegInstallation ffmpeg, IEnumerable<string> arguments, Action<ReadOnlySpan<byte>> onLogLine)
    {
        try
        {
            _process = ChildLauncher.Start(ffmpeg.Program, ["-hide_banner", "-nostdin", "-nostats", .. arguments]);
        }
        catch (Win32Exception e)
        {
            throw new InputException($"FFmpeg could not be started. {e.Message}", e);
        }

        _input = _process.StandardInput.BaseStream;
        Output = new PipeEnd(_process.StandardOutput.BaseStream);
        _errors = new PipeEnd(_process.StandardError.BaseStream);
        _lines = new LineSplitter(onLogLine);
        if (OperatingSystem.IsLinux() && Environment.Is64BitProcess && GetCpuClock(_process.Id, out int clock) == 0)
        {
            _cpuClock = clock;
        }
    }

    public int Id => _process.Id;

    public PipeEnd Output { get; }

    /// <summary>The CPU time used so far, or zero where it cannot be had with one cheap call.</summary>
    public TimeSpan CpuTime => _cpuClock is { } clock && GetTime(clock, out var time) == 0
        ? TimeSpan.FromTicks(time.Seconds * TimeSpan.TicksPerSecond + time.Nanoseconds / 100)
        : TimeSpan.Zero;

    /// <summary>Writes standard input on a thread of its own, and closes it. With null, it stays open.</summary>
    public void Send(Action<Stream>? write)
    {
        if (write is not null)
        {
            new Thread(Write) { IsBackground = true, Name = "ffmpeg input" }.Start();
        }

        void Write()
        {
            try
            {
                using Stream input = _input;
                write(input);
            }
            catch (Exception e) when (e is IOException or ObjectDisposedException or OperationCanceledException)
            {
                // FFmpeg has ended, and the reading side says why.
            }
        }
    }

    /// <summary>Hands over the log lines written so far, without waiting for more.</summary>
    public void ReadLog()
    {
        // Bounded, so that a flood of messages cannot keep the caller from its deadline.
        for (int reads = 0; reads < 256 && _errors.WaitUntilReadable(0); reads++)
        {
            int count = _errors.Read(_lines.FreeSpace);
            if (count == 0)
            {
                return;
            }

            _lines.Advance(count);
        }
    }

    /// <summary>The exit code, with the whole log read; or null if FFmpeg still runs after <paramref name="patience"/>.</summary>
    public int? WaitForExit(TimeSpan patience)
    {
        bool exited = _process.WaitForExit(patience);
        ReadLog();
        return exited ? _process.ExitCode : null;
    }

    public void Kill()
    {
        try
        {
            _process.Kill();
        }
        catch (Exception e) when (e is InvalidOperationException or Win32Exception)
        {
            // It has ended already.
        }
    }

    public void Dispose()
    {
        if (_disposed)
        {
            return;
        }

        _disposed = true;
        Kill();
        _process.WaitForExit(ExitTimeout);
        _input.Dispose();
        Output.Dispose();
        _errors.Dispose();
        _process.Dispose();
    }

    [LibraryImport("libc", EntryPoint = "clock_getcpuclockid")]
    private static partial int GetCpuClock(int process, out int clock);

    [LibraryImport("libc", EntryPoint = "clock_gettime")]
    private static partial int GetTime(int clock, out ClockReading time);

    private readonly record struct ClockReading(long Seconds, long Nanoseconds);
}
