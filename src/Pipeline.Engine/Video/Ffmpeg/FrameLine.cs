using System.Buffers.Text;
using Pipeline.Abstractions;

namespace Pipeline.Engine.Video.Ffmpeg;

/// <summary>What the <c>showinfo</c> filter says of one upright frame, before it is resized.</summary>
/// <param name="Number">Counts from 0, and starts again when FFmpeg rebuilds its filters for another size or format.</param>
/// <param name="Microseconds">The timestamp, if the frame has one.</param>
internal readonly record struct FrameLine(long Number, long? Microseconds, int Width, int Height, bool IsInterlaced)
{
    // About 3,000 years: room for a date, and still safe to add and subtract as ticks.
    private const long MaxMicroseconds = 100_000_000_000_000_000;

    /// <summary>A pixel's width over its height; 0 if the stream does not say.</summary>
    public double PixelAspect { get; init; }

    /// <summary>Whether it is built on other frames, unlike a key frame.</summary>
    public bool IsPredicted { get; init; }

    /// <summary>Whether it was decoded as red, green and blue, which FFmpeg turns into YUV by BT.601.</summary>
    public bool IsRgb { get; init; }

    /// <summary>The matrix that the stream names, which is on the log's next line.</summary>
    public ColorMatrix? TaggedMatrix { get; init; }

    public ColorMatrix ColorMatrix => TaggedMatrix ?? (IsRgb ? ColorMatrix.Bt601 : ColorConversion.UsualMatrix(Width, Height));

    public TimeSpan? Stamp => Microseconds is > -MaxMicroseconds and < MaxMicroseconds
        ? TimeSpan.FromTicks(Microseconds.Value * TimeSpan.TicksPerMicrosecond)
        : null;

    /// <summary>
    /// Reads <c>n: 3 pts: 120000 ... s:640x360 i:P ...</c> by its keys, since the fields between them vary by version.
    /// </summary>
    public static bool TryParse(ReadOnlySpan<byte> line, out FrameLine frame)
    {
        frame = default;
        int pts = line.IndexOf(" pts:"u8);
        int n = pts < 0 ? -1 : line[..pts].LastIndexOf("n:"u8);
        if (n < 0 || !Utf8Parser.TryParse(Value(line[n..], "n:"u8), out long number, out _))
        {
            return false;
        }

        line = line[pts..];
        if (Pair(Value(line, " s:"u8), 'x') is not ( > 0 and int width, > 0 and int height))
        {
            return false;
        }

        long? stamp = Utf8Parser.TryParse(Value(line, " pts:"u8), out long microseconds, out _) ? microseconds : null;
        frame = new FrameLine(number, stamp, width, height, Value(line, " i:"u8) is [(byte)'T' or (byte)'B', ..])
        {
            PixelAspect = Pair(Value(line, " sar:"u8), '/') is ( > 0 and int wide, > 0 and int high) ? (double)wide / high : 0,
            IsPredicted = Value(line, " iskey:"u8) is [(byte)'0', ..]
                && Value(line, " type:"u8) is [(byte)'P' or (byte)'B' or (byte)'S', ..],
            IsRgb = NamesRgb(Value(line, " fmt:"u8)),
        };
        return true;
    }

    /// <summary>Reads the <c>color_space:bt709</c> that follows a frame's line. The matrix is null if it is unknown.</summary>
    public static bool TryParseMatrix(ReadOnlySpan<byte> line, out ColorMatrix? matrix)
    {
        ReadOnlySpan<byte> name = Value(line, " color_space:"u8);
        matrix = name.StartsWith("bt709"u8) || name.StartsWith("smpte240m"u8) ? ColorMatrix.Bt709
            : name.StartsWith("bt2020"u8) ? ColorMatrix.Bt2020
            : name.StartsWith("bt470bg"u8) || name.StartsWith("smpte170m"u8) || name.StartsWith("fcc"u8) ? ColorMatrix.Bt601
            : null;
        return !name.IsEmpty;
    }

    // Such as "rgb24", "0bgr", "gbrp", "pal8" and "bayer_grbg8".
    private static bool NamesRgb(ReadOnlySpan<byte> format)
    {
        format = format[..Math.Max(0, format.IndexOf((byte)' '))];
        return format.IndexOf("gb"u8) >= 0 || format.IndexOf("bg"u8) >= 0 || format.SequenceEqual("pal8"u8);
    }

    private static (int, int)? Pair(ReadOnlySpan<byte> text, char separator) =>
        Utf8Parser.TryParse(text, out int first, out int digits) && digits < text.Length && text[digits] == separator
            && Utf8Parser.TryParse(text[(digits + 1)..], out int second, out _)
            ? (first, second)
            : null;

    private static ReadOnlySpan<byte> Value(ReadOnlySpan<byte> line, ReadOnlySpan<byte> key) =>
        line.IndexOf(key) is >= 0 and int at ? line[(at + key.Length)..].TrimStart((byte)' ') : [];
}
