using System.Drawing;
using System.Text.Json;
using FFMpegCore;
using FFMpegCore.Exceptions;
using Pipeline.Abstractions;
using Pipeline.Engine.Video.Ffmpeg;
using Pipeline.Engine.Video.Sources;

namespace Pipeline.Engine.Video;

/// <summary>Learns the size of a local video.</summary>
internal static class VideoProbe
{
    // The stream that the decoder takes, under the decoder's limits. Counting decodes a packet, which shows a missing codec.
    private static readonly string Arguments = "-protocol_whitelist file,crypto -select_streams V:0 -count_frames "
        + FormattableString.Invariant($"-read_intervals %+#1 -max_pixels {VideoSource.MaxPixels}");

    /// <summary>The size of the upright picture, in the source's pixels.</summary>
    /// <exception cref="InputException">The source gives no frame.</exception>
    public static Size SizeOf(VideoSource source, CancellationToken cancellation)
    {
        if (AskFfprobe(source, FfmpegInstallation.Current, cancellation) is { } size)
        {
            return size;
        }

        // The decoder reads folders and damaged files too, and says in plain words what is wrong with the rest.
        using var reader = VideoReader.Open(new VideoSource { Location = source.Location }, cancellation);
        using PooledFrame first = reader.Read()!;
        return new Size(first.Frame.SourceWidth, first.Frame.SourceHeight);
    }

    /// <summary>Null unless ffprobe is installed and finds a sound video file.</summary>
    internal static Size? AskFfprobe(VideoSource source, FfmpegInstallation ffmpeg, CancellationToken cancellation)
    {
        // FFMpegCore needs the path unescaped to see that the file exists, and a quote in it would start new arguments.
        if (source.Kind != SourceKind.File || LocalSource.IsEmptyOrPipe(source) || ffmpeg.LocateFfprobe() is not { } ffprobe
            || Path.GetFullPath(source.LocalPath) is var path && (path.Contains('"') || path.EndsWith('\\')))
        {
            return null;
        }

        try
        {
            using var folder = new ProgramFolder(ffprobe, "ffprobe");
            return UprightSize(FFProbe.AnalyseAsync(path, folder.Options, Arguments, cancellation).GetAwaiter().GetResult());
        }
        catch (Exception e) when (e is FFMpegException or IOException or UnauthorizedAccessException
            or JsonException or FormatException or OverflowException or ArgumentException)
        {
            return null;
        }
    }

    private static Size? UprightSize(IMediaAnalysis analysis)
    {
        if (analysis is not
            {
                StandardError: [],
                PrimaryVideoStream: { Width: > 0 and int width, Height: > 0 and int height } video
            }
            || Decoder.IsTooLarge(width, height) || Decoder.IsTextFormat(analysis.Format.FormatName)
            || !analysis.Json.Contains("\"nb_read_frames\"", StringComparison.Ordinal))
        {
            return null;
        }

        return Math.Abs(video.Rotation) % 180 == 90 ? new Size(height, width) : new Size(width, height);
    }
}
