using System.Drawing;
using Detectors.Onnx.Sessions;
using Pipeline.Abstractions;

namespace Detectors.Onnx.Formats;

/// <summary>
/// Works out a model's conventions from one run on a blank picture. Declared shapes are not enough: they may be
/// left free, and do not tell raw boxes from decoded ones, or scores from key points.
/// </summary>
internal static class FormatRecognizer
{
    private const string Advice = "Export a YOLOX, YOLOv5, YOLOv8, YOLO11 or YuNet detection model, without built-in NMS.";
    private const int Yolov5Anchors = 3;

    // Quantised models round a little past the ends of 0..1.
    private const float ScoreSlack = 0.05f;

    // Decoded centres span the input. Raw ones stay within a few strides of their cell.
    private const float LargestRawOffset = 16;

    // The usual pyramid, and those of the P6 and P2 variants.
    private static readonly int[][] Pyramids = [[8, 16, 32], [8, 16, 32, 64], [4, 8, 16, 32]];

    public static OutputFormat Recognize(ModelSession session, ModelFormat asked, int longerSide)
    {
        ModelSignature model = session.Signature;
        if (model.Metadata.GetValueOrDefault("task") is { } task and not "detect")
        {
            throw model.Refuse($"the model's task is \"{task}\", not detection. {Advice}");
        }

        Size input = model.Input.SizeFor(new Size(longerSide, longerSide));
        return session.Run(input, tensor => tensor.Fill(0.5f), outputs => Recognize(model, asked, outputs, input));
    }

    private static OutputFormat Recognize(
        ModelSignature model, ModelFormat asked, IReadOnlyList<OutputTensor> outputs, Size input)
    {
        if (asked is ModelFormat.Auto or ModelFormat.Yunet && YunetFormat.Matches(outputs, input))
        {
            return new YunetFormat();
        }

        int[] tables = [.. outputs.Index().Where(output => output.Item.Shape is [1, > 4, > 4]).Select(output => output.Index)];
        if (asked == ModelFormat.Yunet || tables is not [int index])
        {
            throw Mismatch(model, asked, asked == ModelFormat.Yunet ? "cls_8, obj_8, bbox_8 and so on" : "one table of boxes");
        }

        int[] cells = [.. Pyramids.Select(strides => StrideGrid.Pyramid(input, strides).Sum(grid => grid.Count))];
        bool IsCellCount(long length) => cells.Any(count => length == count || length == Yolov5Anchors * count);
        long[] shape = outputs[index].Shape;
        bool columnsFirst = IsCellCount(shape[1]) == IsCellCount(shape[2]) ? shape[1] <= shape[2] : IsCellCount(shape[2]);
        var table = new CandidateTable(outputs[index], columnsFirst);
        if (table.Extent(CandidateTable.BoxColumns..) is { Min: < -ScoreSlack } or { Max: > 1 + ScoreSlack })
        {
            throw Mismatch(model, asked, "scores from 0 to 1 after each box");
        }

        var layout = new TableLayout(index, columnsFirst, table.Columns, IsRaw: table.Extent(..2).Max < LargestRawOffset);
        ModelFormat family = asked == ModelFormat.Auto ? Guess(model, layout, table.Rows, cells) : asked;
        if (layout.IsRaw && (family != ModelFormat.Yolox || table.Rows != cells[0]))
        {
            throw Mismatch(model, asked, "boxes in pixels, or YOLOX's raw ones for strides 8, 16 and 32");
        }

        var format = new YoloFormat(family, layout);
        return format.ClassCount > 0 ? format : throw Mismatch(model, asked, "at least one class");
    }

    private static ModelFormat Guess(ModelSignature model, TableLayout layout, int rows, int[] cells) => layout switch
    {
        { ColumnsFirst: true } when cells.Contains(rows) => ModelFormat.Yolov8,
        { ColumnsFirst: false } when cells.Any(count => rows == Yolov5Anchors * count) => ModelFormat.Yolov5,
        { IsRaw: true } => ModelFormat.Yolox,

        // A decoded YOLOX, a YOLOv6 and a transposed YOLOv8 look alike, and want different pictures.
        _ => throw model.Refuse(
            "the output does not show which kind of model this is. Set \"format\" to yolox, yolov5 or yolov8, "
            + "or export the model again without built-in NMS."),
    };

    private static InputException Mismatch(ModelSignature model, ModelFormat asked, string expected) => model.Refuse(
        asked == ModelFormat.Auto
            ? $"the outputs cannot be read: expected {expected}. {Advice}"
            : $"the outputs do not fit format {asked.ToString().ToLowerInvariant()}: expected {expected}. "
                + "Correct or remove \"format\".");
}
