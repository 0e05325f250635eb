using System.Drawing;
using Detectors.Onnx.Drawing;
using Detectors.Onnx.Sessions;

namespace Detectors.Onnx.Formats;

/// <summary>YuNet finds faces. It has outputs named cls, obj and bbox for each stride; its landmarks are not used.</summary>
internal sealed class YunetFormat : OutputFormat
{
    public override PixelConvention Pixels { get; } =
        new(IsBgr: true, Scale: 1, Padding: 0, IsCentered: false, Enlarges: false);

    public override int? ClassCount => 1;

    public override float DefaultMinScore => 0.6f;

    public static YunetFormat? Recognize(Probe probe) => StrideGrid.Pyramid(probe.Input).All(grid =>
        Find(probe.Outputs, "cls", grid).Length == grid.Count
        && Find(probe.Outputs, "obj", grid).Length == grid.Count
        && Find(probe.Outputs, "bbox", grid).Length == 4 * grid.Count) ? new YunetFormat() : null;

    public override List<Candidate> Decode(IReadOnlyList<OutputTensor> outputs, Size input, float minScore)
    {
        List<Candidate> candidates = [];
        foreach (StrideGrid grid in StrideGrid.Pyramid(input))
        {
            ReadOnlySpan<float> face = Find(outputs, "cls", grid), objectness = Find(outputs, "obj", grid);
            ReadOnlySpan<float> boxes = Find(outputs, "bbox", grid);
            for (int cell = 0; cell < face.Length; cell++)
            {
                float score = MathF.Sqrt(face[cell] * objectness[cell]);
                if (score >= minScore)
                {
                    ReadOnlySpan<float> raw = boxes.Slice(4 * cell, 4);
                    candidates.Add(new Candidate(grid.Decode(cell, raw[0], raw[1], raw[2], raw[3]), score, 0));
                }
            }
        }

        return candidates;
    }

    private static ReadOnlySpan<float> Find(IReadOnlyList<OutputTensor> outputs, string kind, StrideGrid grid)
    {
        string name = FormattableString.Invariant($"{kind}_{grid.Stride}");
        return outputs.FirstOrDefault(output => output.Name == name) is { } found ? found.Values.Span : [];
    }
}
