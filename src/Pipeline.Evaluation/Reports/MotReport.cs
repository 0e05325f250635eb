using Pipeline.Evaluation.Runs;
using Pipeline.Text;

namespace Pipeline.Evaluation.Reports;

/// <summary>
/// The report on MOTChallenge results: tables, and the number of tracks against the number of labelled objects.
/// </summary>
internal static class MotReport
{
    private const int MaxPointsPerLine = 200;

    /// <param name="setup">A sentence on the detector, and on how often it ran.</param>
    public static Report Create(string dataSetName, IReadOnlyList<MotResult> results, string setup)
    {
        var board = new Scoreboard(results);
        var report = new Report(
            $"Multi-object results: {dataSetName}", $"{Plural.Count(results[0].Runs.Count, "video")}. {setup}");
        report.Heading("Overall")
            .Paragraph("Scores are means over the videos, in percent; counts are sums. "
                + "Speed counts locating and learning for all objects, on one thread.")
            .Add(board.Summary())
            .Heading("By video");
        board.AddTables(report, Measure.Mota, Measure.Idf1, Measure.Hota);
        return report.Heading("Objects on each frame")
            .Paragraph("A tracker's line above the labels' means false or stale tracks; below, missed objects.")
            .Grid(340, results[0].Runs.Select((_, i) => CountChart(results, i)))
            .Csv("scores.csv", board.Everything());
    }

    private static Chart CountChart(IReadOnlyList<MotResult> results, int sequence)
    {
        MotRun first = results[0].Runs[sequence];
        int frames = (int)first.Speed.Frames + 1;
        Series labels = Counts(
            "labels", Legend.ReferenceStyle, first.Sequence.Truth.Where(row => row.Score != 0).Select(row => row.FrameIndex));
        var tracks = results.Select(
            (result, i) => Counts(result.Name, i, result.Runs[sequence].Rows.Select(row => row.FrameIndex)));
        return new Chart(
            first.Sequence.Name, new("Frame", 0, frames), new("Objects", 0), [.. tracks, labels])
        {
            Width = 360,
            Height = 220,
        };

        Series Counts(string name, int style, IEnumerable<long> frameOfEachRow)
        {
            Dictionary<long, int> counts = frameOfEachRow.CountBy(frame => frame).ToDictionary();
            return new Series(
                name, style, [.. Enumerable.Range(0, frames).Chunk((frames + MaxPointsPerLine - 1) / MaxPointsPerLine)
                .Select(stretch => (stretch.Average() + 1, stretch.Average(frame => counts.GetValueOrDefault(frame))))]);
        }
    }
}
