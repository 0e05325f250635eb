using System.Buffers;
using System.Text;
using System.Text.Json;
using Pipeline.Engine.Batch;
using Pipeline.Evaluation.Runs;
using Pipeline.Evaluation.Scores;

namespace Pipeline.Evaluation.Reports;

/// <summary>
/// Figures that someone else printed, to show beside ours. Tracker and sequence names must be ours, in any letter case.
/// </summary>
/// <param name="Label">A word to put before each, such as "paper".</param>
/// <param name="Figures">A null sequence is a figure for the whole set. Without one, the mean over the sequences at hand is
/// shown.</param>
internal sealed record PublishedFigures(
    string Label, IReadOnlyList<(string Tracker, string? Sequence, Measure Measure, double Value)> Figures)
{
    public double? Find(string tracker, string? sequence, Measure measure) => Figures
        .Where(f => f.Measure == measure && tracker.Equals(f.Tracker, StringComparison.OrdinalIgnoreCase)
            && string.Equals(sequence, f.Sequence, StringComparison.OrdinalIgnoreCase))
        .Select(f => (double?)f.Value).FirstOrDefault();
}

/// <summary>Every measure for every tracker, on each sequence and overall, in the forms that people and scripts read.</summary>
internal sealed class Scoreboard
{
    private const string Overall = "mean";

    private readonly Measure[] _measures;
    private readonly string[] _sequences;
    private readonly Entry[] _entries;

    public Scoreboard(IReadOnlyList<TargetResult> results)
    {
        _measures = [Measure.Precision, Measure.Error, Measure.Auc, Measure.Fps];
        _sequences = [.. results[0].Runs.Select(run => run.Sequence.Name)];
        _entries = [.. results.Select(result => new Entry(
            result.Name,
            [result.Precision, result.Error, result.Auc, result.Fps],
            [.. result.Runs.Select(run => new[] { run.Score.Precision, run.Score.MeanError, run.Score.Auc, run.Speed.Fps })]))];
    }

    public Scoreboard(IReadOnlyList<MotResult> results)
    {
        _measures =
        [
            Measure.Mota, Measure.Idf1, Measure.Hota, Measure.DetA, Measure.AssA,
            Measure.FalsePositives, Measure.Misses, Measure.Switches, Measure.Fps, Measure.DetectorTime, Measure.DetectorLoad,
        ];
        _sequences = [.. results[0].Runs.Select(run => run.Sequence.Name)];
        _entries = [.. results.Select(result =>
            new Entry(result.Name, Figures(result.Score, result.Speed),
                [.. result.Runs.Select(run => Figures(run.Score, run.Speed))]))];

        static double[] Figures(MotScore s, Speed speed) =>
        [
            s.Mota, s.Idf1, s.Hota, s.DetA, s.AssA, s.FalsePositives, s.Misses, s.Switches,
            speed.Fps, speed.DetectorMillisecondsPerFrame, speed.DetectorCostPerFrame,
        ];
    }

    public PublishedFigures? Published { get; init; }

    /// <summary>
    /// A row for each tracker and sequence, and one for each tracker's mean. Published figures get columns of their own.
    /// </summary>
    public Table Everything()
    {
        Measure[] printed = [.. _measures.Where(measure => Published?.Figures.Any(f => f.Measure == measure) == true)];
        var table = new Table(
            ["tracker", "sequence", .. _measures.Select(m => m.Key), .. printed.Select(m => $"{Published!.Label}_{m.Key}")]);
        foreach (Entry entry in _entries)
        {
            var rows = _sequences.Zip<string?, double[]>(entry.Sequences).Append((null, entry.Overall));
            foreach ((string? sequence, double[] figures) in rows)
            {
                table.Add([
                    entry.Name, sequence
                        ?? Overall, .. figures.Zip(_measures, (value, measure) => Cell.Of(value, measure.Format)),
                    .. printed.Select(measure => Cell.Of(Printed(entry.Name, sequence, measure), measure.Format))]);
            }
        }

        return table;
    }

    /// <summary>A row for each tracker, over all sequences.</summary>
    public Table Summary()
    {
        var table = new Table(["Tracker", .. _measures.Select(measure => measure.Title)]);
        Cell[][] columns = [.. _measures.Select(measure => Across(measure, null))];
        foreach ((int i, Entry entry) in _entries.Index())
        {
            table.Add([entry.Name, .. columns.Select(column => column[i])]);
        }

        return table;
    }

    /// <summary>One measure, with a row for each sequence and a column for each tracker.</summary>
    public Table BySequence(Measure measure)
    {
        var table = new Table(["Video", .. _entries.Select(entry => entry.Name)]) { Caption = measure.Title };
        foreach ((int i, string sequence) in _sequences.Index())
        {
            table.Add([sequence, .. Across(measure, i)]);
        }

        table.AddSummary([Overall, .. Across(measure, null)]);
        return table;
    }

    /// <summary>Adds <see cref="BySequence"/> tables, side by side where they fit.</summary>
    public void AddTables(Report report, params IEnumerable<Measure> measures) =>
        report.Grid(120 + 82 * _entries.Length, measures.Select(BySequence));

    public string ToJson()
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, new JsonWriterOptions { Indented = true }))
        {
            json.WriteStartObject();
            json.WriteStartArray("trackers");
            foreach (Entry entry in _entries)
            {
                StartFigures(json, entry.Name, entry.Overall);
                json.WriteStartArray("sequences");
                foreach ((string name, double[] figures) in _sequences.Zip(entry.Sequences))
                {
                    StartFigures(json, name, figures);
                    json.WriteEndObject();
                }

                json.WriteEndArray();
                json.WriteEndObject();
            }

            json.WriteEndArray();
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan) + "\n";
    }

    private void StartFigures(Utf8JsonWriter json, string name, double[] figures)
    {
        json.WriteStartObject();
        json.WriteString("name", name);
        foreach ((Measure measure, double value) in _measures.Zip(figures))
        {
            json.WriteNumber(measure.Key, Math.Round(value, 6));
        }
    }

    private Cell[] Across(Measure measure, int? sequence)
    {
        int column = Array.IndexOf(_measures, measure);
        Cell[] cells =
            measure.Compare([.. _entries.Select(entry => (sequence is { } i ? entry.Sequences[i] : entry.Overall)[column])]);
        string? name = sequence is { } index ? _sequences[index] : null;
        return [.. cells.Zip(_entries, (cell, entry) => Printed(entry.Name, name, measure) is { } printed
            ? cell with { Note = $"{Published!.Label} {Cell.Of(printed, measure.Format).Text}" }
            : cell)];
    }

    private double? Printed(string tracker, string? sequence, Measure measure) =>
        Published?.Find(tracker, sequence, measure)
            ?? (sequence is null ? _sequences.Average(name => Published?.Find(tracker, name, measure)) : null);

    private sealed record Entry(string Name, double[] Overall, double[][] Sequences);
}
