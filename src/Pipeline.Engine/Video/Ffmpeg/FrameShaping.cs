using static System.FormattableString;

namespace Pipeline.Engine.Video.Ffmpeg;

/// <summary>
/// The filters that thin and resize frames, each beside the same arithmetic in C#. FFmpeg announces every frame before
/// these filters, which gives its true index and source size; this class then says whether its pixels follow, and how many.
/// </summary>
internal sealed class FrameShaping(int? width, int? height, double? fps)
{
    // Pixels that are nearly square come from rounding, and extreme ones from a wrong tag. Both count as square.
    private const double SquareTolerance = 0.02;
    private const double LeastPixelAspect = 0.25, GreatestPixelAspect = 4;

    private static readonly string ShownWidthFormula = Invariant(
        $"if(between(sar,{LeastPixelAspect},{GreatestPixelAspect})*gt(abs(sar-1),{SquareTolerance}),2*ceil(iw*sar/2-0.1),iw)");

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

            // Without eval=frame, the size would not follow a change in the pixels' shape.
            $"scale=w='{Side(width, height, ShownWidthFormula, "ih")}':h='{Side(height, width, "ih", ShownWidthFormula)}'"
                + $":eval=frame:flags=bilinear{range}",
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
        (Side(width, height, ShownWidth(frame), frame.Height), Side(height, width, frame.Height, ShownWidth(frame)));

    /// <summary>The width at which a player shows it, with square pixels. The 0.1 absorbs floating-point error.</summary>
    private static long ShownWidth(in FrameLine frame) =>
        frame.PixelAspect is >= LeastPixelAspect and <= GreatestPixelAspect && Math.Abs(frame.PixelAspect - 1) > SquareTolerance
            ? 2 * (long)Math.Ceiling(frame.Width * frame.PixelAspect / 2 - 0.1)
            : frame.Width;

    private string Slot(string time) => Invariant($"floor(({time}+{Slack})/{_period})");

    private static string Side(int? wanted, int? otherWanted, string side, string otherSide) =>
        wanted is not null ? Invariant($"{wanted}")
        : otherWanted is null ? side
        : Invariant($"2*max(1,floor(({side}*{otherWanted}+{otherSide})/(2*{otherSide})))");

    private static int Side(int? wanted, int? otherWanted, long side, long otherSide) =>
        wanted ?? (int)(otherWanted is { } other ? 2 * Math.Max(1, (side * other + otherSide) / (2 * otherSide)) : side);
}
