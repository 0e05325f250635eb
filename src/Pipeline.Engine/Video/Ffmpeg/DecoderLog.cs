using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Pipeline.Abstractions;

namespace Pipeline.Engine.Video.Ffmpeg;

/// <summary>
/// Reads a decoder's log: the input's description, a line for each frame, and errors. Its memory is bounded.
/// </summary>
internal sealed partial class DecoderLog
{
    private const int MaxErrorLines = 16;

    private static readonly byte[][] SignsOfDamage =
        [[.. "File ended prematurely"u8], [.. "partial file"u8], [.. "Packet corrupt"u8], [.. "corrupt decoded frame"u8]];

    private readonly List<string> _errorLines = [];
    private ColorMatrix? _taggedMatrix;
    private bool _hidesRange;
    private bool _pastInput;

    /// <summary>Frames announced and not yet taken, oldest first.</summary>
    public List<FrameLine> Frames { get; } = [];

    public long FramesSeen { get; private set; }

    /// <summary>The first errors and the latest, as FFmpeg wrote them: they may hold secrets.</summary>
    public IReadOnlyList<string> ErrorLines => _errorLines;

    /// <summary>The demuxer's name, once the input is open.</summary>
    public string? Format { get; private set; }

    /// <summary>The video's codec, such as <c>h264</c>.</summary>
    public string? Codec { get; private set; }

    /// <summary>Whether the video is stored as MP4 or MOV. Over the network, only the codec's tag shows it.</summary>
    public bool IsMp4 { get; private set; }

    public SegmentTimer Segments { get; } = new();

    public TimeSpan? Duration { get; private set; }

    public double? FrameRate { get; private set; }

    /// <summary>Whether the stream has no container, so that FFmpeg makes its timestamps up.</summary>
    public bool IsBareStream { get; private set; }

    /// <summary>What the first frame turned out to need.</summary>
    public Corrections Needs { get; private set; }

    public void ClearErrorLines() => _errorLines.Clear();

    public void Add(ReadOnlySpan<byte> line)
    {
        // Another thread's half-written line can take the filter's prefix away. Before the first frame the prefix is
        // required, because the input's title and other tags are printed then and could say anything.
        bool fromFilter = line.StartsWith("[Parsed_showinfo_"u8);
        if ((fromFilter || FramesSeen > 0) && FrameLine.TryParse(line, out FrameLine frame))
        {
            // The last frame's tag stands in until this one's is read, which another thread's message can garble.
            Frames.Add(frame with { TaggedMatrix = _taggedMatrix });
            Segments.FrameDecoded(frame.Stamp);
            if (FramesSeen++ == 0)
            {
                Needs = frame.IsInterlaced ? Corrections.Deinterlace : Corrections.None;
                _hidesRange = Has(line, " fmt:yuv"u8) && !Has(line, " fmt:yuvj"u8);
            }
        }
        else if (FramesSeen > 0 && (Has(line, "color_range:"u8) || Has(line, " color_space:"u8)))
        {
            NoteColors(line);
        }
        else if (Has(line, "Opening '"u8) && Has(line, "' for reading"u8))
        {
            Segments.UrlOpened();
        }
        else if (IsErrorLine(line))
        {
            Note(Prefixes().Replace(Encoding.UTF8.GetString(line), "").Trim());
            return;
        }
        else if (!_pastInput && line.StartsWith("[info] "u8))
        {
            Describe(Encoding.UTF8.GetString(line["[info] ".Length..]));
        }

        if (_pastInput)
        {
            NoteUnlabeledDamage(line);
        }
    }

    private static bool IsErrorLine(ReadOnlySpan<byte> line)
    {
        if (Has(line, "[warning] "u8))
        {
            return Has(line, "orrupt"u8) || Has(line, "HTTP error"u8) || Has(line, "timed out"u8);
        }

        // Raw frames carry no timestamps, so a repeated one is harmless. A size of 0x0 only follows from another fault.
        return (Has(line, "[error] "u8) || Has(line, "[fatal] "u8) || Has(line, "[panic] "u8))
            && !Has(line, "monotonic"u8) && !Has(line, "size 0x0"u8);
    }

    private static bool Has(ReadOnlySpan<byte> line, ReadOnlySpan<byte> text) => line.IndexOf(text) >= 0;

    private void NoteColors(ReadOnlySpan<byte> line)
    {
        if (FramesSeen == 1 && _hidesRange && Has(line, "color_range:pc"u8))
        {
            Needs |= Corrections.Range | Corrections.FullRangeInput;
        }

        if (FrameLine.TryParseMatrix(line, out ColorMatrix? matrix))
        {
            _taggedMatrix = matrix;
            if (Frames.Count > 0)
            {
                Frames[^1] = Frames[^1] with { TaggedMatrix = matrix };
            }
        }
    }

    private void Note(string error)
    {
        if (_errorLines.Count == MaxErrorLines)
        {
            _errorLines.RemoveAt(MaxErrorLines / 2);
        }

        _errorLines.Add(error);
    }

    // FFmpeg 7 reads the input on a thread of its own. A message that lands in another thread's half-written
    // line loses its level, and it may be the only sign that a file was cut short.
    private void NoteUnlabeledDamage(ReadOnlySpan<byte> line)
    {
        foreach (byte[] sign in SignsOfDamage)
        {
            if (Has(line, sign))
            {
                Note(Encoding.UTF8.GetString(sign));
            }
        }
    }

    private void Describe(string line)
    {
        if (line.StartsWith("Input #0, ", StringComparison.Ordinal))
        {
            Format ??= line.Split(", ")[1];
        }
        else if (line.StartsWith("Stream mapping:", StringComparison.Ordinal))
        {
            _pastInput = true;
        }
        else if (DurationLine().Match(line) is { Success: true } duration)
        {
            Duration = TimeSpan.FromSeconds(3600 * Number(duration, 1) + 60 * Number(duration, 2) + Number(duration, 3));
        }
        else if (Codec is null && VideoLine().Match(line) is { Success: true } video
            && !line.Contains("(attached pic)", StringComparison.Ordinal))
        {
            Codec = video.Groups[1].Value;
            IsMp4 = Format?.StartsWith("mov,", StringComparison.Ordinal) == true || Mp4Tag().IsMatch(line);
            double fps = Rate().Match(line) is { Success: true } rate ? Number(rate, 1) : 0;
            FrameRate = fps is >= 0.001 and <= 1000 ? fps : null;
            IsBareStream = BareStream().IsMatch(line);
        }
    }

    private static double Number(Match match, int group) =>
        double.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^(\[[^\]]*\] )+")]
    private static partial Regex Prefixes();

    [GeneratedRegex(@"^  Duration: ([0-9]{1,6}):([0-9]{2}):([0-9]{2}\.[0-9]+)")]
    private static partial Regex DurationLine();

    [GeneratedRegex(@"^ +Stream #0:\S+ Video: (\w*)")]
    private static partial Regex VideoLine();

    [GeneratedRegex(@"\((?:hvc1|hev1|mp4v|av01|vp09) / ")]
    private static partial Regex Mp4Tag();

    [GeneratedRegex(@", ([0-9]+(?:\.[0-9]+)?) (?:fps|tbr)")]
    private static partial Regex Rate();

    // The time bases that FFmpeg gives multipart JPEG and raw H.264 or H.265. A container would add a tag such as "MJPG / 0x...".
    [GeneratedRegex(@"Video: mjpeg(?!.* / 0x).*, 25 tbn|, 1200k tbn")]
    private static partial Regex BareStream();
}
