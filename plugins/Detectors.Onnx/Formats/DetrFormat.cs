using System.Drawing;
using Detectors.Onnx.Drawing;
using Detectors.Onnx.Sessions;

namespace Detectors.Onnx.Formats;

/// <summary>
/// RT-DETR, D-FINE and DEIM, as their authors export them: they take a picture and a size, and give labels, scores and
/// corners in that size. The parameters are the places of these outputs.
/// </summary>
internal sealed class DetrFormat(int labels, int boxes, int scores, int? classCount) : OutputFormat
{
    public override PixelConvention Pixels { get; } =
        new(IsBgr: false, Scale: 1 / 255f, Padding: 0, IsCentered: false) { IsStretched = true };

    public override int? ClassCount => classCount;

    public override float DefaultMinScore => 0.4f;

    public override bool IsNmsFree => true;

    public static DetrFormat? Recognize(Probe probe) =>
        probe is { Model.TakesSize: true, Outputs.Count: 3 }
        && probe.Find(output => output is { IsInteger: true, Shape: [1, _] }) is [int labels]
        && probe.Outputs[labels].Shape[1] is var count
        && probe.Find(output => !output.IsInteger && output.Shape.SequenceEqual([1, count, 4])) is [int boxes]
        && probe.Find(output => !output.IsInteger && output.Shape.SequenceEqual([1, count])) is [int scores]
        && Probe.AreScores(probe.Outputs[scores].Extent)
        && Probe.ArePixels(probe.Outputs[boxes].Extent)
            ? new DetrFormat(labels, boxes, scores, probe.Model.LabelCount)
            : null;

    public override List<Candidate> Decode(IReadOnlyList<OutputTensor> outputs, Size input, float minScore)
    {
        var table = new CandidateTable(outputs[boxes], columnsFirst: false);
        ReadOnlySpan<float> score = outputs[scores].Values.Span, label = outputs[labels].Values.Span;
        List<Candidate> candidates = [];
        for (int row = 0; row < table.Rows; row++)
        {
            if (score[row] >= minScore)
            {
                candidates.Add(new Candidate(table.Corners(row), score[row], (int)label[row]));
            }
        }

        return candidates;
    }
}
