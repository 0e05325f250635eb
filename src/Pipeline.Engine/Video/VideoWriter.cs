using Pipeline.Abstractions;
using Pipeline.Engine.Video.Ffmpeg;
using static System.FormattableString;

namespace Pipeline.Engine.Video;

/// <summary>Encodes frames to a video file, whose extension chooses the format. An existing file is replaced.</summary>
internal sealed class VideoWriter : IDisposable
{
    private readonly string _path;
    private readonly int _width;
    private readonly int _height;
    private readonly ColorMatrix _matrix;
    private readonly byte[] _packed;
    private readonly Encoder _encoder;

    /// <param name="cancellation">Ends an FFmpeg that hangs, and with it a waiting call.</param>
    /// <exception cref="InputException">The file cannot be written there.</exception>
    public VideoWriter(string path, int width, int height, double fps, CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(fps);
        _path = path;
        _width = width;
        _height = height;
        if (!Path.HasExtension(path) || Directory.Exists(path))
        {
            throw new InputException($"{path}: not the name of a video file. End it in .mp4, .mkv, .webm or .avi.");
        }

        if (!Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
        {
            throw new InputException($"{path}: its folder does not exist. Create it first.");
        }

        // Some containers hold no tag and some players ignore it, so the file gets the matrix that they would assume.
        _matrix = ColorConversion.UsualMatrix(width + width % 2, height + height % 2);
        string tags = $"-colorspace {(_matrix == ColorMatrix.Bt709 ? "bt709" : "smpte170m")} -color_range tv";
        _packed = new byte[Frame.PackedLength(width, height)];
        _encoder = new Encoder(
            FfmpegInstallation.Current,
            Invariant($"-f rawvideo -pixel_format yuv420p -video_size {width}x{height} -framerate {fps:0.###} {tags}"),
            $"{EvenSides(width, height)} {Quality(path)} {tags}",
            path,
            cancellation);
    }

    /// <summary>Adds a frame. One of another size, as after a camera changes its resolution, is stretched to fit.</summary>
    /// <exception cref="InputException">FFmpeg cannot write the file.</exception>
    public void Write(in Frame frame)
    {
        FramePacking.Pack(frame, _packed, _width, _height);
        ColorConversion.Apply(_packed, _width, _height, frame.ColorMatrix, _matrix);
        if (!_encoder.TryWrite(_packed))
        {
            throw Failure(_encoder.Finish() ?? "nothing");
        }
    }

    /// <summary>Waits until the file is complete.</summary>
    /// <exception cref="InputException">FFmpeg could not write the file.</exception>
    public void Finish()
    {
        if (_encoder.Finish() is { } error)
        {
            throw Failure(error);
        }
    }

    /// <summary>Without <see cref="Finish"/>, FFmpeg still gets a moment to leave a playable file.</summary>
    public void Dispose() => _encoder.Dispose();

    // H.264 in 4:2:0 has no odd sizes, and the pad filter would first cut the odd row off.
    private static string EvenSides(int width, int height) =>
        (width | height) % 2 == 0 ? "" : "-vf format=yuv444p,pad=ceil(iw/2)*2:ceil(ih/2)*2,format=yuv420p";

    // The encoder is the container's default, so that a build without libx264 works too. Each ignores the other's options.
    private static string Quality(string path) => Path.GetExtension(path).ToUpperInvariant() switch
    {
        ".MP4" or ".M4V" or ".MOV" or ".MKV" => "-preset veryfast -crf 18 -q:v 3",
        ".WEBM" => "-deadline realtime -cpu-used 8 -crf 24 -b:v 0",
        _ => "-q:v 3",
    };

    private InputException Failure(string error) => new(error.Contains("output format", StringComparison.Ordinal)
        ? $"{_path}: no video format has this extension. End the name in .mp4, .mkv, .webm or .avi."
        : $"{_path}: the video could not be written. FFmpeg said: {error}");
}
