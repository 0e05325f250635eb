using Pipeline.Engine.Video.Ffmpeg;

namespace Pipeline.Engine.Video.Copying;

/// <summary>Puts encoded frames into an MP4 that browsers play and seek. The same frames always give the same bytes.</summary>
internal static class Mp4Writer
{
    // Without the threshold, FFmpeg would close a gap of over 10 s, and what follows it would play too early.
    private const string InputOptions = "-dts_delta_threshold 86400 -f mpegts";

    // Timestamps cannot be negative in MPEG-TS. FFmpeg moves the first frame to zero.
    private static readonly TimeSpan Origin = TimeSpan.FromHours(1);

    /// <param name="times">When each frame is shown, from the first, in decoding order. No two are the same.</param>
    /// <param name="frames">Each may be overwritten by the next.</param>
    /// <returns>Null if the file is complete, or else FFmpeg's first error.</returns>
    public static string? Write(
        string path, VideoCodec codec, IReadOnlyList<TimeSpan> times, IEnumerable<ReadOnlyMemory<byte>> frames,
        CancellationToken cancellation)
    {
        // Frames are decoded at the pace at which they are shown, and early enough for the one that is reordered most.
        TimeSpan[] inOrder = [.. times.Order()];
        TimeSpan lead = times.Select((time, i) => inOrder[i] - time).Max();

        // Safari plays H.265 only with this tag.
        string outputOptions = $"-c:v copy {(codec == VideoCodec.H265 ? "-tag:v hvc1 " : "")}-movflags +faststart -f mp4";
        using var encoder = new Encoder(FfmpegInstallation.Current, InputOptions, outputOptions, path, cancellation);
        var stream = new TransportStreamWriter(codec);
        foreach (var (i, frame) in frames.Index())
        {
            if (!encoder.TryWrite(stream.Write(frame.Span, Origin + times[i], Origin + inOrder[i] - lead)))
            {
                return encoder.Finish() ?? "nothing";
            }
        }

        return encoder.Finish();
    }
}
