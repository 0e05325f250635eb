using System.Diagnostics.CodeAnalysis;
using Microsoft.ML.OnnxRuntime;
using static Detectors.Onnx.Tracking.NanoTrackModel;

namespace Detectors.Onnx.Tracking;

/// <summary>The tensors of one call to the network, which later calls use again.</summary>
[SuppressMessage("Design", "CA1001", Justification = "It lives as long as its model, and is finalised with it.")]
internal sealed class NanoTrackBuffers
{
    private const int Channels = 96, TemplateCells = 8, SearchCells = 16;

    private readonly RunOptions _options = new() { LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL };

    public NanoTrackBuffers()
    {
        OrtValue template = Tensor(Template, Channels, TemplateCells);
        OrtValue search = Tensor(new float[Channels * SearchCells * SearchCells], Channels, SearchCells);
        TemplateStep = new([Tensor(Crop.Pixels, 3, TemplateSide)], [template]);
        SearchStep = new([Tensor(Crop.Pixels, 3, SearchSide)], [search]);
        HeadStep = new([template, search], [Tensor(Logits, 2, ScoreMap.Side), Tensor(Distances, 4, ScoreMap.Side)]);
    }

    public SquareCrop Crop { get; } = new(SearchSide);

    public float[] Template { get; } = new float[Channels * TemplateCells * TemplateCells];

    public float[] Logits { get; } = new float[2 * ScoreMap.Points];

    public float[] Distances { get; } = new float[4 * ScoreMap.Points];

    public Step TemplateStep { get; }

    public Step SearchStep { get; }

    public Step HeadStep { get; }

    public void Run(InferenceSession session, Step step) =>
        session.Run(_options, session.InputNames, step.Inputs, session.OutputNames, step.Outputs);

    private static OrtValue Tensor(float[] values, int channels, int side) => OrtValue.CreateTensorValueFromMemory(
        OrtMemoryInfo.DefaultInstance, values.AsMemory(0, channels * side * side), [1, channels, side, side]);

    public sealed record Step(OrtValue[] Inputs, OrtValue[] Outputs);
}
