using System.Drawing;
using Detectors.Onnx.Sessions;

namespace Detectors.Onnx.Formats;

/// <summary>
/// Works out a model's conventions from one run on a blank picture. Declared shapes are not enough: they may be
/// left free, and do not tell raw boxes from decoded ones, or scores from key points. A model that is read wrongly
/// finds nothing, or nonsense, without an error, so what is not certain is refused.
/// </summary>
internal static class FormatRecognizer
{
    // Each of these knows its own outputs for certain. A single table of candidates, the least distinctive, comes after them.
    private static readonly Family[] Families =
    [
        new([ModelFormat.Detr], DetrFormat.Recognize, "labels, boxes and scores, from a picture and its size"),
        new([ModelFormat.Yunet], YunetFormat.Recognize, "cls_8, obj_8, bbox_8 and so on"),
        new([ModelFormat.Nanodet], NanodetFormat.Recognize, "scores and four sides' distances for each cell"),
        new([ModelFormat.Yolonas], YoloNasFormat.Recognize, "a table of corners and a table of scores, a row for each cell"),
        new([ModelFormat.Yolov10, ModelFormat.Yolo26], EndToEndFormat.Recognize, "rows of corners, score and class, best first"),
    ];

    public static OutputFormat Recognize(ModelSession session, ModelFormat asked, int longerSide)
    {
        ModelSignature model = session.Signature;
        if (model.Metadata.GetValueOrDefault("task") is { } task and not "detect")
        {
            throw model.Refuse($"the model's task is \"{task}\", not detection. {Probe.Advice}");
        }

        Size input = model.Input.SizeFor(new Size(longerSide, longerSide));
        return session.Run(input, tensor => tensor.Fill(0.5f), outputs => Recognize(new Probe(model, asked, input, outputs)));
    }

    private static OutputFormat Recognize(Probe probe)
    {
        // Only for DETR is it known what a second input means.
        Family[] possible = probe.Model.TakesSize ? Families[..1] : Families;
        foreach (Family family in possible)
        {
            if (family.Recognize(probe) is { } format)
            {
                return probe.Asked == ModelFormat.Auto || family.Names.Contains(probe.Asked)
                    ? format
                    : throw probe.Mismatch($"another kind than {family.Names[0].ToString().ToLowerInvariant()}, which this is");
            }
        }

        Family? expected = probe.Model.TakesSize ? possible[0] : Array.Find(Families, f => f.Names.Contains(probe.Asked));
        return expected is null ? YoloRecognizer.Recognize(probe) : throw probe.Mismatch(expected.Outputs);
    }

    private sealed record Family(ModelFormat[] Names, Func<Probe, OutputFormat?> Recognize, string Outputs);
}
