namespace Pipeline.Evaluation.Reports;

/// <summary>Names the lines of one chart, or of several.</summary>
internal sealed class Legend(IEnumerable<Series> series) : IHtml
{
    /// <summary>Grey, for what the other lines are measured against.</summary>
    public const int ReferenceStyle = -1;

    // Okabe and Ito's colours, which stay apart with the common kinds of colour blindness. After them come the same, dashed.
    private static readonly string[] Colors = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333"];

    public static string ColorOf(int style) => style == ReferenceStyle ? "#9aa3af" : Colors[style % Colors.Length];

    public static bool IsDashed(int style) => style / Colors.Length % 2 == 1;

    public string ToHtml() => $"<ul class=\"legend\">{string.Concat(series.Select(Entry))}</ul>";

    private static string Entry(Series line) =>
        $"<li><i style=\"border-top:3px {(IsDashed(line.Style) ? "dotted" : "solid")} "
            + $"{ColorOf(line.Style)}\"></i>{Html.Escape(line.Name)}</li>";
}
