using System.Globalization;
using System.Text;
using ScottPlot;

namespace Pipeline.Evaluation.Reports;

/// <summary>One line or set of points. Series with the same <paramref name="Style"/> look alike on every chart.</summary>
internal sealed record Series(string Name, int Style, IReadOnlyList<(double X, double Y)> Points);

/// <summary>An axis. Limits that are left out follow the data.</summary>
internal sealed record ChartAxis(string Label, double? Min = null, double? Max = null, bool IsLogarithmic = false);

/// <summary>
/// A line chart, as an SVG picture with a legend. ScottPlot draws the shapes. The words are left to the browser,
/// because the machine that makes a report may have no fonts.
/// </summary>
internal sealed record Chart(string Title, ChartAxis X, ChartAxis Y, IReadOnlyList<Series> Series) : IHtml
{
    private const int Left = 54, Right = 16, Top = 10, Bottom = 42;

    public int Width { get; init; } = 520;

    public int Height { get; init; } = 340;

    public bool ShowsLines { get; init; } = true;

    public bool ShowsPoints { get; init; }

    /// <summary>Off where many charts share one <see cref="Reports.Legend"/>.</summary>
    public bool ShowsLegend { get; init; } = true;

    /// <summary>A dotted level line, such as a threshold.</summary>
    public double? Level { get; init; }

    public string ToHtml() =>
        $"<figure><figcaption>{Html.Escape(Title)}</figcaption><img width=\"{Width}\" height=\"{Height}\" "
        + $"alt=\"{Html.Escape($"{Y.Label} against {X.Label}")}\" "
        + $"src=\"data:image/svg+xml;base64,{Convert.ToBase64String(Encoding.UTF8.GetBytes(ToSvg()))}\">"
        + $"{(ShowsLegend ? new Legend(Series).ToHtml() : "")}</figure>";

    /// <summary>The picture alone, without its title and legend.</summary>
    public string ToSvg()
    {
        var scaled = Series.Select(series => series.Points.Select(point => new Coordinates(Scale(X, point.X), Scale(Y, point.Y)))
            .Where(point => double.IsFinite(point.X) && double.IsFinite(point.Y)).ToArray()).ToList();
        var across = new Ticks(X, scaled.SelectMany(points => points).Select(point => point.X), wanted: Width / 90);
        var up = new Ticks(Y, scaled.SelectMany(points => points).Select(point => point.Y), wanted: Height / 60);

        using var plot = new Plot();
        plot.Layout.Fixed(new PixelPadding(Left, Right, Bottom, Top));
        plot.Axes.Color(Color.FromHex("#9aa3af"));
        plot.Axes.Top.FrameLineStyle.Width = plot.Axes.Right.FrameLineStyle.Width = 0;
        plot.Axes.Bottom.SetTicks([.. across.Positions], [.. across.Positions.Select(_ => "")]);
        plot.Axes.Left.SetTicks([.. up.Positions], [.. up.Positions.Select(_ => "")]);
        plot.Grid.MajorLineColor = Color.FromHex("#eceef1");
        if (Level is { } level)
        {
            plot.Add.HorizontalLine(Scale(Y, level), 1, Color.FromHex("#6b7280"), LinePattern.Dotted);
        }

        // The first series is drawn last, on top.
        foreach ((Series series, Coordinates[] points) in Series.Zip(scaled).Reverse().Where(pair => pair.Second.Length > 0))
        {
            var line = plot.Add.Scatter(points, Color.FromHex(Legend.ColorOf(series.Style)));
            line.LineWidth = !ShowsLines ? 0 : Width < 400 ? 1.3f : 2;
            line.LinePattern = Legend.IsDashed(series.Style) ? LinePattern.DenselyDashed : LinePattern.Solid;
            line.MarkerShape = Legend.IsDashed(series.Style) ? MarkerShape.FilledSquare : MarkerShape.FilledCircle;
            line.MarkerSize = !ShowsLines ? 10 : ShowsPoints || points.Length == 1 ? 6 : 0;
        }

        plot.Axes.SetLimits(across.Min, across.Max, up.Min, up.Max);
        string svg = plot.GetSvgXml(Width, Height);
        svg = svg.Insert(svg.LastIndexOf("</svg>", StringComparison.Ordinal), Words(across, up));
        return svg.Replace("<svg ", $"<svg viewBox=\"0 0 {Width} {Height}\" ", StringComparison.Ordinal);
    }

    /// <summary>The picture for a file of its own, with the series named at the bottom right.</summary>
    public string ToSvgWithLegend()
    {
        const int LineHeight = 17;
        IEnumerable<string> names = Series.Select((series, i) =>
            $"<g font-family=\"system-ui, sans-serif\" font-size=\"12\" fill=\"{Legend.ColorOf(series.Style)}\">"
            + $"{Text(Width - Right - 8, Height - Bottom - LineHeight * (Series.Count - i) + 6, "end", series.Name)}</g>");
        string svg = ToSvg();
        return svg.Insert(svg.LastIndexOf("</svg>", StringComparison.Ordinal), string.Concat(names));
    }

    private static double Scale(ChartAxis axis, double value) => axis.IsLogarithmic ? Math.Log10(value) : value;

    private static string Text(double x, double y, string anchor, string text, string turn = "") => string.Create(
        CultureInfo.InvariantCulture,
        $"<text transform=\"translate({x:0.#} {y:0.#}){turn}\" text-anchor=\"{anchor}\">{Html.Escape(text)}</text>");

    private string Words(Ticks across, Ticks up)
    {
        double width = Width - Left - Right, height = Height - Top - Bottom;
        return string.Concat([
            "<g font-family=\"system-ui, sans-serif\" font-size=\"12\" fill=\"#4b5563\">",
            .. across.Positions.Select(x => Text(Left + width * across.Share(x), Top + height + 18, "middle", across.Label(x))),
            .. up.Positions.Select(y => Text(Left - 7, Top + height * (1 - up.Share(y)) + 4, "end", up.Label(y))),
            Text(Left + width / 2, Height - 5, "middle", X.Label),
            Text(12, Top + height / 2, "middle", Y.Label, " rotate(-90)"),
            "</g>"]);
    }
}
