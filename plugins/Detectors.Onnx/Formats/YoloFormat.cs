using System.Buffers;
using System.Drawing;
using Detectors.Onnx.Drawing;
using Detectors.Onnx.Sessions;
using Pipeline.Abstractions;

namespace Detectors.Onnx.Formats;

/// <summary>Where a model's table of candidates is, and what it holds.</summary>
/// <param name="Output">Its place among the model's outputs.</param>
/// <param name="IsRaw">Whether boxes are still relative to their cells, as in YOLOX's own export, rather than in pixels.</param>
internal sealed record TableLayout(int Output, bool ColumnsFirst, int Columns, bool IsRaw);

/// <summary>YOLOX and YOLOv5 rows are box, objectness, classes. YOLOv8 and YOLO11 rows have no objectness.</summary>
internal sealed class YoloFormat(ModelFormat family, TableLayout layout) : OutputFormat
{
    private static readonly PixelConvention Megvii = new(IsBgr: true, Scale: 1, Padding: 114, IsCentered: false);

    private readonly int _firstClass = CandidateTable.BoxColumns + (family is ModelFormat.Yolox or ModelFormat.Yolov5 ? 1 : 0);

    public override PixelConvention Pixels => family == ModelFormat.Yolox ? Megvii : PixelConvention.Ultralytics;

    public override int? ClassCount => layout.Columns - _firstClass;

    public override float DefaultMinScore => family == ModelFormat.Yolox ? 0.3f : 0.25f;

    public override List<Candidate> Decode(IReadOnlyList<OutputTensor> outputs, Size input, float minScore)
    {
        var table = new CandidateTable(outputs[layout.Output], layout.ColumnsFirst);
        StrideGrid[] pyramid = StrideGrid.Pyramid(input);
        List<Candidate> candidates = [];
        float[] bounds = ArrayPool<float>.Shared.Rent(table.Rows);
        table.RowBounds(_firstClass, bounds.AsSpan(0, table.Rows));
        for (int row = 0; row < table.Rows; row++)
        {
            float objectness = _firstClass > CandidateTable.BoxColumns ? table[row, CandidateTable.BoxColumns] : 1;
            if (objectness >= minScore
                && bounds[row] >= minScore
                && table.RowMaximum(row, _firstClass..) is var (best, score)
                && objectness * score >= minScore)
            {
                Box box = layout.IsRaw
                    ? DecodeRaw(table, row, pyramid)
                    : Box.FromCenter(table[row, 0], table[row, 1], table[row, 2], table[row, 3]);
                candidates.Add(new Candidate(box, objectness * score, best));
            }
        }

        ArrayPool<float>.Shared.Return(bounds);
        return candidates;
    }

    private static Box DecodeRaw(in CandidateTable table, int row, StrideGrid[] pyramid)
    {
        int cell = row, level = 0;
        for (; level < pyramid.Length - 1 && cell >= pyramid[level].Count; level++)
        {
            cell -= pyramid[level].Count;
        }

        return pyramid[level].Decode(cell, table[row, 0], table[row, 1], table[row, 2], table[row, 3]);
    }
}
