using System.Drawing;
using Detectors.Onnx.Drawing;
using Detectors.Onnx.Sessions;

namespace Detectors.Onnx.Formats;

/// <summary>YOLO-NAS gives a table of corners and a table of class scores. The parameters are their places.</summary>
internal sealed class YoloNasFormat(int boxes, int scores, int classCount) : OutputFormat
{
    public override PixelConvention Pixels => PixelConvention.Ultralytics;

    public override int? ClassCount => classCount;

    public override float DefaultMinScore => 0.25f;

    public static YoloNasFormat? Recognize(Probe probe)
    {
        // With four classes both tables have one shape, so their values tell them apart.
        int cells = StrideGrid.Pyramid(probe.Input).Sum(grid => grid.Count);
        return probe.Outputs is [{ Shape: [1, _, > 0] }, { Shape: [1, _, > 0] }]
            && probe.Outputs.All(output => output.Shape[1] == cells)
            && probe.Find(output => output.Shape[2] == 4 && Probe.ArePixels(output.Extent)) is [int boxes]
            && probe.Find(output => Probe.AreScores(output.Extent)) is [int scores]
            && new CandidateTable(probe.Outputs[boxes], columnsFirst: false).HasCorners()
                ? new YoloNasFormat(boxes, scores, (int)probe.Outputs[scores].Shape[2])
                : null;
    }

    public override List<Candidate> Decode(IReadOnlyList<OutputTensor> outputs, Size input, float minScore)
    {
        var corners = new CandidateTable(outputs[boxes], columnsFirst: false);
        var classes = new CandidateTable(outputs[scores], columnsFirst: false);
        List<Candidate> candidates = [];
        for (int row = 0; row < classes.Rows; row++)
        {
            if (classes.RowMaximum(row, ..) is var (best, score) && score >= minScore)
            {
                candidates.Add(new Candidate(corners.Corners(row), score, best));
            }
        }

        return candidates;
    }
}
