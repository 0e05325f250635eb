using System.Text;

namespace Bench.Trackers;

internal sealed record PlotPoint(string Name, double Auc, double Fps);

/// <summary>AUC against speed as a small SVG, each point with its name beside it.</summary>
internal static class SpeedPlot
{
    private const int Width = 740, Height = 400, Left = 60, Right = 700, Top = 20, Bottom = 350;

    public static string ToSvg(IReadOnlyList<PlotPoint> results)
    {
        int slowest = (int)Math.Floor(Math.Log10(results.Min(s => s.Fps)));
        int fastest = (int)Math.Log10(results.Max(s => s.Fps)) + 1;
        int lowest = (int)Math.Min(9, 10 * results.Min(s => s.Auc));
        int highest = (int)(10 * results.Max(s => s.Auc)) + 1;
        double X(double fps) => Left + (Right - Left) * (Math.Log10(fps) - slowest) / (fastest - slowest);
        double Y(double auc) => Bottom - (Bottom - Top) * (10 * auc - lowest) / (highest - lowest);

        var svg = new StringBuilder();
        void Add(string element) => svg.Append(element).Append('\n');
        void Text(double x, double y, string anchor, string text, string turn = "") =>
            Add($"""<text transform="translate({x:0} {y:0}){turn}" text-anchor="{anchor}">{text}</text>""");

        Add($"""<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {Width} {Height}" """
            + """font-family="sans-serif" font-size="13">""");
        Add("""<rect width="100%" height="100%" fill="white"/>""");
        for (double fps = Math.Pow(10, slowest); fps < 2 * Math.Pow(10, fastest); fps *= 10)
        {
            Add($"""<path d="M{X(fps):0} {Top}V{Bottom}" stroke="#e3e6ea"/>""");
            Text(X(fps), Bottom + 18, "middle", $"{fps:#,0}");
        }

        for (int tenths = lowest; tenths <= highest; tenths++)
        {
            Add($"""<path d="M{Left} {Y(tenths / 10.0):0}H{Right}" stroke="#e3e6ea"/>""");
            Text(Left - 8, Y(tenths / 10.0) + 4, "end", $"{tenths / 10.0:0.0}");
        }

        Text((Left + Right) / 2, Height - 10, "middle", "Frames a second on one thread");
        Text(16, (Top + Bottom) / 2, "middle", "AUC on unseen video", " rotate(-90)");
        foreach (PlotPoint result in results)
        {
            double x = X(result.Fps), y = Y(result.Auc);
            bool isOurs = result.Name.StartsWith("cflb", StringComparison.Ordinal);
            Add($"""<circle cx="{x:0.#}" cy="{y:0.#}" r="5" fill="{(isOurs ? "#1f6feb" : "#8b949e")}"/>""");

            // A name goes to the right, unless another point or the edge is there.
            bool crowded = x > Right - 60
                || results.Any(s => X(s.Fps) - x is > 0 and < 130 && Math.Abs(Y(s.Auc) - y) < 14);
            bool hemmedIn = crowded && results.Any(s => x - X(s.Fps) is > 0 and < 130 && Math.Abs(Y(s.Auc) - y) < 14);
            var (dx, dy, anchor) = hemmedIn ? (0, -11, "middle") : crowded ? (-9, 4, "end") : (9, 4, "start");
            Text(x + dx, y + dy, anchor, result.Name);
        }

        Add("</svg>");
        return svg.ToString();
    }
}
