using System.Drawing;
using Detectors.Onnx.Drawing;
using Detectors.Onnx.Sessions;

namespace Detectors.Onnx.Formats;

/// <summary>YOLOv10 and YOLO26 choose their own best boxes. Each row is two corners, a score and a class's number.</summary>
internal sealed class EndToEndFormat(int rows, int? classCount) : OutputFormat
{
    private const int Score = 4, Label = 5, Columns = 6;

    // Strides 8, 16 and 32 give 16 + 4 + 1 cells for each square of 32 pixels.
    private const double PixelsPerCell = 32 * 32 / 21.0;

    public override PixelConvention Pixels => PixelConvention.Ultralytics;

    public override int? ClassCount => classCount;

    public override float DefaultMinScore => 0.25f;

    public override bool IsNmsFree => true;

    /// <summary>The model fails on a picture with fewer cells than it has rows to fill.</summary>
    public override int SmallestSide => (int)Math.Ceiling(Math.Sqrt(rows * PixelsPerCell));

    public static EndToEndFormat? Recognize(Probe probe)
    {
        if (probe.Outputs is not [{ Shape: [1, > 0, Columns] } output])
        {
            return null;
        }

        var table = new CandidateTable(output, columnsFirst: false);
        for (int row = 1; row < table.Rows; row++)
        {
            if (table[row, Score] > table[row - 1, Score])
            {
                return null;
            }
        }

        bool hasBoxes = table.HasCorners() && Probe.ArePixels(table.Extent(..Score));
        return hasBoxes && HasLabelColumn(table) && Probe.AreScores(table.Extent(Score..Label))
            ? new EndToEndFormat(table.Rows, probe.Model.LabelCount)
            : null;
    }

    /// <summary>Whether the last of six columns holds only whole numbers. With two classes they look like scores.</summary>
    public static bool HasLabelColumn(in CandidateTable table)
    {
        bool has = table.Columns == Columns;
        for (int row = 0; has && row < table.Rows; row++)
        {
            has = table[row, Label] >= 0 && float.IsInteger(table[row, Label]);
        }

        return has;
    }

    public override List<Candidate> Decode(IReadOnlyList<OutputTensor> outputs, Size input, float minScore)
    {
        var table = new CandidateTable(outputs[0], columnsFirst: false);
        List<Candidate> candidates = [];
        for (int row = 0; row < table.Rows; row++)
        {
            if (table[row, Score] >= minScore)
            {
                candidates.Add(new Candidate(table.Corners(row), table[row, Score], (int)table[row, Label]));
            }
        }

        return candidates;
    }
}
