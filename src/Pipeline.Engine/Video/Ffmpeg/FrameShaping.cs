using static System.FormattableString;

namespace Pipeline.Engine.Video.Ffmpeg;

/// <summary>
/// The filters that thin and resize frames, each beside the same arithmetic in C#. FFmpeg announces every frame before
/// these filters, which gives its true index and source size; this class then says whether its pixels follow, and how many.
/// </summary>
internal sealed class FrameShaping(int? width, int? height, double? fps)
{
    private readonly long _period = fps is { } rate ? (long)(1e6 / rate) : 0;
    private double _lastSlot = double.NaN;

    // Timestamps are often rounded to milliseconds, or jitter: a frame that is a little early still opens its slot.
    private long Slack => Math.Min(_period / 4, 8000);

    public string Filters(Corrections corrections)
    {
        string range = (corrections.HasFlag(Corrections.FullRangeInput) ? ":in_range=pc" : "")
            + (corrections.HasFlag(Corrections.Range) ? ":out_range=tv" : "");
        string?[] filters =
        [
            corrections.HasFlag(Corrections.Deinterlace) ? "yadif=deint=interlaced" : null,
            "settb=AVTB",
            "showinfo=checksum=0",
            fps is null ? null : $"select='not(eq({Slot("pts")},{Slot("prev_selected_pts")}))'",
            $"scale=w='{Side(width, height, "iw", "ih")}':h='{Side(height, width, "ih", "iw")}':flags=bilinear{range}",
            "format=yuv420p",
        ];
        return string.Join(',', filters.OfType<string>());
    }

    /// <summary>Keeps the first frame of each period. Call it once for every frame, in order.</summary>
    public bool Keeps(in FrameLine frame)
    {
        if (fps is null)
        {
            return true;
        }

        double slot = Math.Floor(((frame.Microseconds ?? double.NaN) + Slack) / _period);
        bool keeps = frame.Number == 0 || slot != _lastSlot;
        _lastSlot = slot;
        return keeps;
    }

    public (int Width, int Height) SizeOf(in FrameLine frame) =>
        (Side(width, height, frame.Width, frame.Height), Side(height, width, frame.Height, frame.Width));

    private string Slot(string time) => Invariant($"floor(({time}+{Slack})/{_period})");

    private static string Side(int? wanted, int? otherWanted, string side, string otherSide) =>
        wanted is not null ? Invariant($"{wanted}")
        : otherWanted is null ? side
        : Invariant($"2*max(1,floor(({side}*{otherWanted}+{otherSide})/(2*{otherSide})))");

    private static int Side(int? wanted, int? otherWanted, long side, long otherSide) =>
        wanted ?? (int)(otherWanted is { } other ? 2 * Math.Max(1, (side * other + otherSide) / (2 * otherSide)) : side);
}
