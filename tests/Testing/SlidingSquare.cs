using System.Globalization;
using System.Text.RegularExpressions;
using Pipeline.Abstractions;

namespace Pipeline.Testing;

/// <summary>A video whose every frame shows its own number, as the place of a bright square that slides to the right.</summary>
public static partial class SlidingSquare
{
    public const int Width = 192;
    public const int Height = 64;
    public const int Side = 24;
    public const int Top = 20;
    public const int FirstLeft = 8;
    public const int PixelsPerFrame = 2;

    /// <summary>At 25 fps.</summary>
    /// <param name="encoding">FFmpeg's output arguments, separated by spaces.</param>
    public static string Write(string path, int frames, string encoding)
    {
        string picture = string.Create(CultureInfo.InvariantCulture,
            $"color=black:s={Width}x{Height}:r=25[ground];color=white:s={Side}x{Side}:r=25,drawbox=6:4:8:10:gray:fill[square];"
            + $"[ground][square]overlay=x={FirstLeft}+{PixelsPerFrame}*round(25*t):y={Top}");
        ChildProcess.Run("ffmpeg", [
            "-v", "error", "-y", "-f", "lavfi", "-i", picture, "-frames:v", frames.ToString(CultureInfo.InvariantCulture),
            .. encoding.Split(' '), "file:" + path]).EnsureSuccess();
        return path;
    }

    /// <summary>The number of the frame on which the square's left edge is here.</summary>
    public static int NumberAt(double left) => (int)Math.Round((left - FirstLeft) / PixelsPerFrame);

    public static int NumberOf(Plane luma) => NumberOf(luma.Pixels.ToArray());

    /// <summary>What a player shows, and when. It fails if FFmpeg finds any damage.</summary>
    public static List<(double Seconds, int Number)> Play(string path)
    {
        using var folder = new ScratchFolder();
        string log = ChildProcess.Run(
            "ffmpeg", "-loglevel", "level+info", "-xerror", "-i", "file:" + path,
            "-vf", "settb=AVTB,showinfo=checksum=0,setpts=N/TB", "-vsync", "passthrough", "-pix_fmt", "gray",
            "-f", "rawvideo", folder["frames"]).EnsureSuccess().Errors;
        if (log.Contains("[error]", StringComparison.Ordinal))
        {
            throw new InvalidDataException(log);
        }

        IEnumerable<double> times =
            Timestamp().Matches(log).Select(line => double.Parse(line.Groups[1].Value, CultureInfo.InvariantCulture) / 1e6);
        return [.. times.Zip(File.ReadAllBytes(folder["frames"]).Chunk(Width * Height).Select(NumberOf))];
    }

    private static int NumberOf(byte[] luma) =>
        NumberAt(luma.AsSpan((Top + Side - 3) * Width, Width).IndexOfAnyInRange<byte>(128, 255));

    [GeneratedRegex(@" pts: *(-?\d+)")]
    private static partial Regex Timestamp();
}
