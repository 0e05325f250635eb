using System.Text;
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
    private readonly byte[] _packed;
    private readonly FfmpegProcess _process;
    private string? _complaint;
    private bool _disposed;

    /// <exception cref="InputException">The file cannot be written there.</exception>
    public VideoWriter(string path, int width, int height, double fps)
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

        _packed = new byte[Frame.PackedLength(width, height)];
        _process = new FfmpegProcess(
            FfmpegInstallation.Current,
            [
                "-loglevel", "error", "-y", "-f", "rawvideo", "-pixel_format", "yuv420p",
                "-video_size", Invariant($"{width}x{height}"), "-framerate", Invariant($"{fps:0.###}"), "-i", "pipe:0",
                .. EvenSides(width, height), .. Quality(path), "file:" + Path.GetFullPath(path),
            ],
            line => _complaint ??= Encoding.UTF8.GetString(line));
    }

    /// <summary>Adds a frame. One of another size, as after a camera changes its resolution, is stretched to fit.</summary>
    /// <exception cref="InputException">FFmpeg cannot write the file.</exception>
    public void Write(in Frame frame)
    {
        FramePacking.Pack(frame, _packed, _width, _height);
        _process.ReadLog();
        try
        {
            _process.Input.Write(_packed);
        }
        catch (IOException)
        {
            Close(TimeSpan.FromSeconds(5));
            throw Failure();
        }
    }

    /// <summary>Waits until the file is complete.</summary>
    /// <exception cref="InputException">FFmpeg could not write the file.</exception>
    public void Finish()
    {
        // Some versions exit with 0 although the disk filled up while they wrote the file's end.
        if (Close(TimeSpan.MaxValue) != 0 || _complaint?.Contains("No space left", StringComparison.Ordinal) == true)
        {
            throw Failure();
        }
    }

    /// <summary>Without <see cref="Finish"/>, FFmpeg still gets a moment to leave a playable file.</summary>
    public void Dispose()
    {
        if (!_disposed)
        {
            _disposed = true;
            Close(TimeSpan.FromSeconds(5));
            _process.Dispose();
        }
    }

    // H.264 in 4:2:0 has no odd sizes, and the pad filter would first cut the odd row off.
    private static string[] EvenSides(int width, int height) => (width | height) % 2 == 0
        ? []
        : ["-vf", "format=yuv444p,pad=ceil(iw/2)*2:ceil(ih/2)*2,format=yuv420p"];

    // The encoder is the container's default, so that a build without libx264 works too. Each ignores the other's options.
    private static string[] Quality(string path) => Path.GetExtension(path).ToUpperInvariant() switch
    {
        ".MP4" or ".M4V" or ".MOV" or ".MKV" => ["-preset", "veryfast", "-crf", "18", "-q:v", "3"],
        ".WEBM" => ["-deadline", "realtime", "-cpu-used", "8", "-crf", "24", "-b:v", "0"],
        _ => ["-q:v", "3"],
    };

    private int? Close(TimeSpan patience)
    {
        _process.Input.Dispose();
        TimeSpan step = TimeSpan.FromMilliseconds(100);
        int? code = null;
        for (TimeSpan waited = TimeSpan.Zero; code is null && waited < patience; waited += step)
        {
            code = _process.WaitForExit(step);
        }

        return code;
    }

    private InputException Failure() => new(_complaint?.Contains("output format", StringComparison.Ordinal) == true
        ? $"{_path}: no video format has this extension. End the name in .mp4, .mkv, .webm or .avi."
        : $"{_path}: the video could not be written. FFmpeg said: {_complaint ?? "nothing"}");
}
