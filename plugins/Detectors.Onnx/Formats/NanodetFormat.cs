using System.Drawing;
using System.Numerics;
using System.Numerics.Tensors;
using Detectors.Onnx.Drawing;
using Detectors.Onnx.Sessions;
using Pipeline.Abstractions;

namespace Detectors.Onnx.Formats;

/// <summary>
/// For each cell, NanoDet gives class scores and, for each side of the box, logits for its distance: 0 to 7 strides.
/// NanoDet-m has two tables for each stride. NanoDet-Plus has one table, with a fourth stride.
/// </summary>
/// <param name="cellCenter">Where in its cell the distances start, in strides.</param>
internal sealed class NanodetFormat(NanodetFormat.Level[] levels, int classCount, float cellCenter) : OutputFormat
{
    private const int Bins = 8, DistanceColumns = 4 * Bins;

    public override PixelConvention Pixels { get; } = new(IsBgr: true, Scale: 1, Padding: 0, IsCentered: false)
    {
        IsStretched = true,
        Mean = new Vector3(103.53f, 116.28f, 123.675f),
        Deviation = new Vector3(57.375f, 57.12f, 58.395f),
    };

    public override int? ClassCount => classCount;

    public override float DefaultMinScore => 0.35f;

    public static NanodetFormat? Recognize(Probe probe) => RecognizeSplit(probe) ?? RecognizeJoined(probe);

    public override List<Candidate> Decode(IReadOnlyList<OutputTensor> outputs, Size input, float minScore)
    {
        List<Candidate> candidates = [];
        foreach (Level level in levels)
        {
            var scores = new CandidateTable(outputs[level.Scores], columnsFirst: false);
            OutputTensor distances = outputs[level.Distances];
            for (int cell = 0; cell < level.Grid.Count; cell++)
            {
                int row = level.FirstRow + cell;
                if (scores.RowMaximum(row, ..classCount) is var (best, score) && score >= minScore)
                {
                    int rowEnd = (row + 1) * (int)distances.Shape[2];
                    Box box = DecodeBox(level.Grid, cell, distances.Values.Span[(rowEnd - DistanceColumns)..rowEnd]);
                    candidates.Add(new Candidate(box, score, best));
                }
            }
        }

        return candidates;
    }

    // Other detectors with such tables, like PicoDet, want other pictures. Only the names tell NanoDet from them.
    private static NanodetFormat? RecognizeSplit(Probe probe)
    {
        List<Level> levels = [];
        foreach (StrideGrid grid in StrideGrid.Pyramid(probe.Input))
        {
            int[] Find(string kind) => probe.Find(output => output.Shape is [1, var rows, > 0] && rows == grid.Count
                && output.Name == FormattableString.Invariant($"{kind}_pred_stride_{grid.Stride}"));
            if (Find("cls") is not [int scores] || !Probe.AreScores(probe.Outputs[scores].Extent)
                || Find("dis") is not [int distances] || probe.Outputs[distances].Shape[2] != DistanceColumns)
            {
                return null;
            }

            levels.Add(new Level(grid, scores, distances, FirstRow: 0));
        }

        return probe.Outputs.Count == 2 * levels.Count
            && levels.Select(level => (int)probe.Outputs[level.Scores].Shape[2]).Distinct().ToArray() is [int classes]
                ? new NanodetFormat([.. levels], classes, cellCenter: 0.5f)
                : null;
    }

    private static NanodetFormat? RecognizeJoined(Probe probe)
    {
        StrideGrid[] grids = StrideGrid.Pyramid(probe.Input, [8, 16, 32, 64]);
        if (probe.Outputs is not [{ Shape: [1, var rows, > DistanceColumns] } output] || rows != grids.Sum(grid => grid.Count))
        {
            return null;
        }

        // A YOLO table has scores in its last columns, and boxes in its first.
        var table = new CandidateTable(output, columnsFirst: false);
        Level[] levels = [.. grids.Select((grid, i) => new Level(grid, 0, 0, grids[..i].Sum(finer => finer.Count)))];
        return Probe.AreScores(table.Extent(..^DistanceColumns)) && !Probe.AreScores(table.Extent(^Bins..))
            ? new NanodetFormat(levels, table.Columns - DistanceColumns, cellCenter: 0)
            : null;
    }

    /// <summary>The mean of the softmax over one side's bins.</summary>
    private static float Distance(ReadOnlySpan<float> logits, int side)
    {
        ReadOnlySpan<float> bins = logits.Slice(side * Bins, Bins);
        Span<float> weights = stackalloc float[Bins];
        TensorPrimitives.Subtract(bins, TensorPrimitives.Max(bins), weights);
        TensorPrimitives.Exp(weights, weights);
        return TensorPrimitives.Dot(weights, [0, 1, 2, 3, 4, 5, 6, 7]) / TensorPrimitives.Sum(weights);
    }

    private Box DecodeBox(StrideGrid grid, int cell, ReadOnlySpan<float> logits)
    {
        var (x, y) = (cell % grid.Columns + cellCenter, cell / grid.Columns + cellCenter);
        var (left, top, right, bottom) = (Distance(logits, 0), Distance(logits, 1), Distance(logits, 2), Distance(logits, 3));
        return new Box(x - left, y - top, left + right, top + bottom).Scale(grid.Stride, grid.Stride);
    }

    /// <summary>The places of one stride's two tables among the outputs, and its first row in them.</summary>
    internal readonly record struct Level(StrideGrid Grid, int Scores, int Distances, int FirstRow);
}
