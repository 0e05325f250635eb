using System.Net.Sockets;
using FFMpegCore;
using FFMpegCore.Arguments;
using FFMpegCore.Enums;
using FFMpegCore.Pipes;

namespace Pipeline.Engine.Video.Ffmpeg;

/// <summary>One run of FFmpeg, through FFMpegCore, that turns the bytes written to it into a file.</summary>
internal sealed class Encoder : IPipeSource, IDisposable
{
    // Closing its input ends FFmpeg at once, with a playable file. Only one that hangs waits this long to be killed.
    private static readonly TimeSpan GracePeriod = TimeSpan.FromSeconds(5);

    private readonly string _inputOptions;
    private readonly TaskCompletionSource<Stream?> _input = new();
    private readonly TaskCompletionSource _inputEnded = new();
    private readonly Action _cancel;
    private readonly CancellationTokenRegistration _stopOnCancel;
    private readonly Task<string?> _failure;

    /// <param name="inputOptions">Like <paramref name="outputOptions"/>, split at spaces: never put a user's text here.</param>
    public Encoder(
        FfmpegInstallation ffmpeg, string inputOptions, string outputOptions, string path, CancellationToken cancellation)
    {
        _inputOptions = inputOptions;
        FFMpegArgumentProcessor job = FFMpegArguments
            .FromPipeInput(this, input => input.WithCustomArgument("-hide_banner -nostdin -nostats"))
            .OutputTo(new OutputArgument(FfmpegJob.FileArgument(path)), output => output.WithCustomArgument(outputOptions))
            .WithLogLevel(FFMpegLogLevel.Error)
            .CancellableThrough(out _cancel, GracePeriod);
        _failure = Task.Run(() => RunAsync(job, ffmpeg), CancellationToken.None);
        _stopOnCancel = cancellation.Register(Stop);
    }

    /// <summary>Returns false if FFmpeg takes no more. <see cref="Finish"/> then says why.</summary>
    public bool TryWrite(ReadOnlySpan<byte> bytes)
    {
        try
        {
            Stream? input = _input.Task.GetAwaiter().GetResult();
            input?.Write(bytes);
            return input is not null;
        }
        catch (Exception e) when (e is IOException or InvalidOperationException)
        {
            return false;
        }
    }

    /// <summary>Waits for the file. Returns null if it is complete, or else FFmpeg's first error.</summary>
    public string? Finish()
    {
        _inputEnded.TrySetResult();
        return _failure.GetAwaiter().GetResult();
    }

    public void Dispose()
    {
        _stopOnCancel.Dispose();
        Stop();
        Finish();
    }

    string IPipeSource.GetStreamArguments() => _inputOptions;

    // FFMpegCore wants to pull frames, and the callers push them, so the pipe is lent to them until they are done.
    Task IPipeSource.WriteAsync(Stream outputStream, CancellationToken cancellationToken)
    {
        _input.TrySetResult(outputStream);
        return _inputEnded.Task.WaitAsync(cancellationToken);
    }

    private void Stop() => FfmpegJob.Stop(_cancel);

    private async Task<string?> RunAsync(FFMpegArgumentProcessor job, FfmpegInstallation ffmpeg)
    {
        try
        {
            return await FfmpegJob.RunAsync(job, ffmpeg);
        }
        catch (Exception e) when (e is SocketException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            return $"nothing, as no pipe to it can be made in {Path.GetTempPath()}. Set TMPDIR to a short, writable path.";
        }
        finally
        {
            _input.TrySetResult(null);
        }
    }
}
