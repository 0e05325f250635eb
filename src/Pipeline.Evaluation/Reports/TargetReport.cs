using Pipeline.Evaluation.Runs;
using Pipeline.Evaluation.Scores;
using Pipeline.Text;

namespace Pipeline.Evaluation.Reports;

/// <summary>The report on single-target results: tables, precision and success curves, and the error on each frame.</summary>
internal static class TargetReport
{
    private const int MaxPixels = 50;
    private const int MaxPointsPerLine = 400;

    /// <summary>The caller may add sections before it saves the report.</summary>
    public static Report Create(string dataSetName, IReadOnlyList<TargetResult> results, PublishedFigures? published = null)
    {
        var board = new Scoreboard(results) { Published = published };
        IReadOnlyList<TargetRun> runs = results[0].Runs;
        Series[] precision =
            Curves(results, Enumerable.Range(0, MaxPixels + 1).Select(pixels => (double)pixels), (s, t) => s.PrecisionAt(t));
        Series[] success = Curves(results, TargetScore.IoUThresholds, (s, t) => s.SuccessAt(t));

        var report = new Report(
            $"Tracking results: {dataSetName}",
            $"{Plural.Count(runs.Count, "video")}, {Plural.Count(runs.Sum(run => run.Score.Frames.Count), "labelled frame")}. "
                + "Each tracker is given the first box and is never corrected.");
        report.Heading("Overall")
            .Paragraph("Scores are means over the videos, and the best is bold. "
                + "Speed counts locating and learning on one thread, without decoding.")
            .Add(board.Summary())
            .Grid(
                420,
                new Chart("Precision", new("Centre error threshold (px)", 0, MaxPixels),
                    new("Share of frames within", 0, 1), WithScores(precision, r => r.Precision)),
                new Chart(
                    "Success", new("Overlap threshold", 0, 1), new("Share of frames above", 0, 1),
                    WithScores(success, r => r.Auc)))
            .Heading("By video");
        board.AddTables(report, Measure.Precision, Measure.Error, Measure.Auc);
        return report.Heading("Centre error on each frame")
            .Paragraph("The scale is logarithmic, from 1 px. Frames below the dotted line, at 20 px, count towards precision.")
            .Add(new Legend(precision))
            .Grid(340, runs.Select((_, i) => ErrorChart(results, i)))
            .Csv("scores.csv", board.Everything())
            .Csv("precision.csv", CurveTable("pixels", precision))
            .Csv("success.csv", CurveTable("overlap", success))
            .Csv("frames.csv", FrameTable(results));

        Series[] WithScores(Series[] curves, Func<TargetResult, double> score) =>
            [.. curves.Zip(
                results, (curve, result) => curve with { Name = $"{curve.Name} ({Cell.Of(score(result), "0.000").Text})" })];
    }

    private static Series[] Curves(
        IReadOnlyList<TargetResult> results, IEnumerable<double> thresholds, Func<TargetScore, double, double> share) =>
        [.. results.Select((result, i) => new Series(
            result.Name, i, [.. thresholds.Select(t => (t, result.Runs.Average(run => share(run.Score, t))))]))];

    private static Chart ErrorChart(IReadOnlyList<TargetResult> results, int sequence)
    {
        TargetRun first = results[0].Runs[sequence];
        Series[] lines =
            [.. results.Select((result, i) => new Series(result.Name, i, Thinned(result.Runs[sequence].Score.Frames)))];
        double top = Math.Max(100, lines.Max(line => line.Points.Max(point => point.Y)));
        return new Chart(
            first.Sequence.Name, new("Frame", 0, first.Boxes.Count), new("Error (px)", 1, top, IsLogarithmic: true), lines)
        {
            Width = 360,
            Height = 220,
            ShowsLegend = false,
            Level = TargetScore.PrecisionPixels,
        };
    }

    // A long video keeps the worst frame of each stretch, so that no failure is hidden.
    private static (double X, double Y)[] Thinned(IReadOnlyList<FrameScore> frames) =>
        [.. frames.Chunk((frames.Count + MaxPointsPerLine - 1) / MaxPointsPerLine)
            .Select(stretch => stretch.MaxBy(frame => frame.Error)).Select(frame => (frame.Row + 1.0, Math.Max(1, frame.Error)))];

    private static Table CurveTable(string threshold, Series[] curves)
    {
        var table = new Table([threshold, .. curves.Select(curve => curve.Name)]);
        foreach ((int i, (double x, _)) in curves[0].Points.Index())
        {
            table.Add([Cell.Of(x), .. curves.Select(curve => Cell.Of(curve.Points[i].Y))]);
        }

        return table;
    }

    private static Table FrameTable(IReadOnlyList<TargetResult> results)
    {
        var table = new Table("tracker", "sequence", "frame", "error", "overlap");
        foreach (TargetResult result in results)
        {
            foreach (TargetRun run in result.Runs)
            {
                foreach (FrameScore frame in run.Score.Frames)
                {
                    table.Add(
                        result.Name, run.Sequence.Name, Cell.Of(frame.Row + 1), Cell.Of(frame.Error), Cell.Of(frame.Overlap));
                }
            }
        }

        return table;
    }
}
