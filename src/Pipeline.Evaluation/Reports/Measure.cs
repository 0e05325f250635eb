namespace Pipeline.Evaluation.Reports;

/// <summary>
/// A figure that results are compared by. The terminal, JSON, CSV and the page all take its name and digits from here.
/// </summary>
/// <param name="Key">Its name in JSON and CSV.</param>
/// <param name="Title">Its name on a page.</param>
internal sealed record Measure(string Key, string Title, string Format, bool LowerIsBetter = false)
{
    public static Measure Precision { get; } = new("precision", "Precision at 20 px", "0.000") { Perfect = 1 };

    public static Measure Error { get; } = new("error", "Mean centre error (px)", "0.0", LowerIsBetter: true);

    public static Measure Auc { get; } = new("auc", "Success AUC", "0.000");

    public static Measure Fps { get; } = new("fps", "Frames per second", "0");

    public static Measure Mota { get; } = new("mota", "MOTA", "0.0");

    public static Measure Idf1 { get; } = new("idf1", "IDF1", "0.0");

    public static Measure Hota { get; } = new("hota", "HOTA", "0.0");

    public static Measure DetA { get; } = new("deta", "DetA", "0.0");

    public static Measure AssA { get; } = new("assa", "AssA", "0.0");

    public static Measure FalsePositives { get; } = new("fp", "False positives", "0", LowerIsBetter: true);

    public static Measure Misses { get; } = new("fn", "Misses", "0", LowerIsBetter: true);

    public static Measure Switches { get; } = new("idsw", "Id switches", "0", LowerIsBetter: true);

    public static Measure DetectorTime { get; } = new("detector_ms", "Detector ms per frame", "0.00", LowerIsBetter: true);

    public static Measure DetectorLoad { get; } = new("detector_load", "Model inputs per frame", "0.00", LowerIsBetter: true);

    /// <summary>If set, a page tints a cell the more, the further it falls short of this.</summary>
    public double? Perfect { get; private init; }

    /// <summary>Cells for figures that compete, with those that show as the best marked.</summary>
    public Cell[] Compare(IReadOnlyList<double> values)
    {
        string best = Cell.Of(LowerIsBetter ? values.Min() : values.Max(), Format).Text;
        return [.. values.Select(value => Cell.Of(value, Format))
            .Select(
                cell => cell with { IsBest = values.Count > 1 && cell.Text == best, Weakness = 1 - cell.Value / Perfect ?? 0 })];
    }
}
