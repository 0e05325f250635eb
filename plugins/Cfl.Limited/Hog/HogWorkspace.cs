namespace Cfl.Limited.Hog;

/// <summary>The plans and scratch memory of a preset, which all its tracks on one thread share.</summary>
internal sealed class HogWorkspace
{
    // These live as long as the process. The end of a thread frees its scratch.
    private static readonly ThreadLocal<HogWorkspace> Fast = new(() => new HogWorkspace(HogTuning.Fast));
    private static readonly ThreadLocal<HogWorkspace> Balanced = new(() => new HogWorkspace(HogTuning.Balanced));
    private static readonly ThreadLocal<HogWorkspace> Accurate = new(() => new HogWorkspace(HogTuning.Accurate));
    private static readonly ThreadLocal<HogWorkspace> Detected = new(() => new HogWorkspace(HogTuning.Detected));

    public HogWorkspace(HogTuning tuning)
    {
        Tuning = tuning;
        Features = new WindowFeatures(tuning);
        Shifter = new SpectrumShifter(tuning.Cells);
        Solver = new ChannelSolver(
            tuning.Cells, Features.Channels, tuning.TargetCells * tuning.Support, tuning.TargetCells * tuning.LabelSigma);
        Response = new ResponseMap(tuning.Cells);
        SizePyramid = new ScalePyramid(tuning, tuning.Size);
        AspectPyramid = new ScalePyramid(tuning, tuning.Aspect);
    }

    public HogTuning Tuning { get; }

    public WindowFeatures Features { get; }

    public SpectrumShifter Shifter { get; }

    public ChannelSolver Solver { get; }

    public ResponseMap Response { get; }

    public ScalePyramid SizePyramid { get; }

    public ScalePyramid AspectPyramid { get; }

    public ColorPatch ColorPatch { get; } = new();

    public static ThreadLocal<HogWorkspace> Of(HogPreset preset, bool isDetected = false) =>
        preset == HogPreset.Accurate ? Accurate : isDetected ? Detected : preset == HogPreset.Fast ? Fast : Balanced;
}
