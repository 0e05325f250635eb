namespace Detectors.Onnx.Formats;

/// <summary>Tells apart the families whose output is one table, with a row for each cell or anchor.</summary>
internal static class YoloRecognizer
{
    private const int Yolov5Anchors = 3;

    // The usual pyramid, and those of the P6 and P2 variants.
    private static readonly int[][] Pyramids = [[8, 16, 32], [8, 16, 32, 64], [4, 8, 16, 32]];

    public static YoloFormat Recognize(Probe probe)
    {
        // Beside a separate table of boxes, the wide table holds only scores.
        if (probe.Find(output => output.Shape is [1, > 4, > 4]) is not [int index]
            || probe.Outputs.Any(output => output.Shape is [1, > 4, 4] or [1, 4, > 4] or [1, > 4, 1, 4]))
        {
            throw probe.Mismatch("one table of boxes with their scores");
        }

        int[] cells = [.. Pyramids.Select(strides => StrideGrid.Pyramid(probe.Input, strides).Sum(grid => grid.Count))];
        bool IsCellCount(long length) => cells.Any(count => length == count || length == Yolov5Anchors * count);
        long[] shape = probe.Outputs[index].Shape;
        bool columnsFirst = IsCellCount(shape[1]) == IsCellCount(shape[2]) ? shape[1] <= shape[2] : IsCellCount(shape[2]);
        var table = new CandidateTable(probe.Outputs[index], columnsFirst);
        if (!Probe.AreScores(table.Extent(CandidateTable.BoxColumns..))
            || (!IsCellCount(table.Rows) && EndToEndFormat.HasLabelColumn(table)))
        {
            throw probe.Mismatch("scores from 0 to 1 after each box");
        }

        var layout = new TableLayout(index, columnsFirst, table.Columns, IsRaw: !Probe.ArePixels(table.Extent(..2)));
        ModelFormat family = probe.Asked == ModelFormat.Auto ? Infer(probe, layout, table.Rows, cells) : probe.Asked;
        if (layout.IsRaw && (family != ModelFormat.Yolox || table.Rows != cells[0]))
        {
            throw probe.Mismatch("boxes in pixels, or YOLOX's raw ones for strides 8, 16 and 32");
        }

        var format = new YoloFormat(family, layout);
        return format.ClassCount > 0 ? format : throw probe.Mismatch("at least one class");
    }

    private static ModelFormat Infer(Probe probe, TableLayout layout, int rows, int[] cells) => layout switch
    {
        { ColumnsFirst: true } when cells.Contains(rows) => ModelFormat.Yolov8,
        { ColumnsFirst: false } when cells.Any(count => rows == Yolov5Anchors * count) => ModelFormat.Yolov5,
        { IsRaw: true } => ModelFormat.Yolox,

        // A decoded YOLOX, a YOLOv6 and a transposed YOLOv8 look alike, and want different pictures.
        _ => throw probe.Model.Refuse(
            "the output does not show which kind of model this is. Set \"format\" to yolox, yolov5 or yolov8, "
            + "or export the model again without built-in NMS."),
    };
}
