using FFMpegCore;
using FFMpegCore.Arguments;
using FFMpegCore.Enums;
using Pipeline.Engine.Video.Ffmpeg;

namespace Pipeline.Engine.Video.Copying;

/// <summary>Puts encoded frames into an MP4 that browsers play and seek. The same frames always give the same bytes.</summary>
internal static class Mp4Writer
{
    // Without the threshold, FFmpeg would close a gap of over 10 s, and what follows it would play too early.
    private const string InputOptions = "-hide_banner -nostdin -nostats -dts_delta_threshold 86400 -f mpegts";

    // Timestamps cannot be negative in MPEG-TS. FFmpeg moves the first frame to zero.
    private static readonly TimeSpan Origin = TimeSpan.FromHours(1);

    /// <param name="times">When each frame is shown, from the first, in decoding order. No two are the same.</param>
    /// <param name="frames">Each may be overwritten by the next.</param>
    /// <returns>Null if the file is complete, or else FFmpeg's first error.</returns>
    public static async Task<string?> WriteAsync(
        string path, VideoCodec codec, IReadOnlyList<TimeSpan> times, IEnumerable<ReadOnlyMemory<byte>> frames,
        CancellationToken cancellation)
    {
        // A file, since FFMpegCore's pipe is a socket. FFmpeg takes that for seekable, and loses the start when it goes back.
        string input = path + ".ts";
        try
        {
            await WriteInputAsync(input, codec, times, frames, cancellation);

            // Safari plays H.265 only with this tag.
            string options = $"-c:v copy {(codec == VideoCodec.H265 ? "-tag:v hvc1 " : "")}-movflags +faststart -f mp4";
            FFMpegArgumentProcessor job = FFMpegArguments
                .FromFileInput(FfmpegJob.FileArgument(input), verifyExists: false, file => file.WithCustomArgument(InputOptions))
                .OutputTo(new OutputArgument(FfmpegJob.FileArgument(path)), file => file.WithCustomArgument(options))
                .WithLogLevel(FFMpegLogLevel.Error)
                .CancellableThrough(out Action cancel, TimeSpan.Zero);
            await using CancellationTokenRegistration stopOnCancel = cancellation.Register(() => FfmpegJob.Stop(cancel));
            return await FfmpegJob.RunAsync(job, FfmpegInstallation.Current);
        }
        finally
        {
            File.Delete(input);
        }
    }

    private static async Task WriteInputAsync(
        string path, VideoCodec codec, IReadOnlyList<TimeSpan> times, IEnumerable<ReadOnlyMemory<byte>> frames,
        CancellationToken cancellation)
    {
        // Frames are decoded at the pace at which they are shown, and early enough for the one that is reordered most.
        TimeSpan[] inOrder = [.. times.Order()];
        TimeSpan lead = times.Select((time, i) => inOrder[i] - time).Max();
        var stream = new TransportStreamWriter(codec);
        await using FileStream file = File.Create(path, bufferSize: 64 * 1024);
        foreach (var (i, frame) in frames.Index())
        {
            await file.WriteAsync(stream.Write(frame.Span, Origin + times[i], Origin + inOrder[i] - lead), cancellation);
        }
    }
}
