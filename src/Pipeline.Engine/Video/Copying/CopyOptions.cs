namespace Pipeline.Engine.Video.Copying;

/// <summary>The FFmpeg arguments that pass a source's video on as it came, and the signs that they failed.</summary>
/// <remarks>
/// A muxer that fails ends FFmpeg, and with it the decoding. MPEG-TS asks the least: it takes any codec, and needs no
/// picture size, which a short probe may not have found.
/// </remarks>
internal static class CopyOptions
{
    // FFmpeg overwrites timestamps that step back, so the DTS is replaced by a count, and the PTS is moved far above it.
    // A missing PTS is -2^63, and takes the DTS. FFmpeg 4.4 allows no comma here, which rules if() out.
    private const string Timestamps = "setts=pts=PTS*not(not(PTS+2^63))+DTS*not(PTS+2^63)+2^39:dts=2^38+128*N";

    private static readonly string[] SignsOfFailure =
    [
        "Could not write header", "av_interleaved_write_frame", "Error muxing", "to the muxer", "Error opening output",
        "output format", "Error initializing output stream 1", "itstream filter",
    ];

    public static string[] To(string output) =>
    [
        "-map", "0:V:0", "-map_metadata", "-1", "-map_chapters", "-1", "-c:v", "copy", "-bsf:v", Timestamps,
        "-muxdelay", "0", "-mpegts_copyts", "1", "-omit_video_pes_length", "0", "-flush_packets", "1", "-f", "mpegts", output,
    ];

    /// <summary>
    /// What was added to every PTS. The filter's time base depends on FFmpeg's version, but the first DTS shows half of it.
    /// </summary>
    public static long StampOffset(long firstDts) => 2 * firstDts;

    /// <summary>Whether an error of an FFmpeg that has failed is about this output, and not about the source.</summary>
    public static bool IsToBlameFor(string errorLine) =>
        SignsOfFailure.Any(sign => errorLine.Contains(sign, StringComparison.Ordinal));

    /// <param name="codec">FFmpeg's name for it.</param>
    /// <returns>Null if clips can hold it, or if it is not known yet.</returns>
    public static string? ProblemWith(string? codec) => codec is null or "h264" or "hevc"
        ? null
        : $"its video is {codec}, and clips need H.264 or H.265. Switch it to one, or name such a stream in clips.source.";

    /// <returns>Null if the source may turn out to have video that clips can hold.</returns>
    public static string? ProblemWith(VideoSource source) => source.Kind switch
    {
        _ when OperatingSystem.IsWindows() => "on Windows, clips need a stream of their own. Name it in clips.source.",
        SourceKind.Pictures => "its source is pictures, and clips need H.264 or H.265 video. Make a video file of them.",
        SourceKind.Device when source.DeviceFormat?.ToLowerInvariant() is not ("h264" or "hevc") =>
            "clips need H.264 or H.265 video. Set deviceFormat to h264 if the webcam offers it.",
        _ => null,
    };
}
