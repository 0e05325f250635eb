namespace Cfl.Limited.Hog;

/// <summary>The plans and scratch memory of a preset, which all its tracks on one thread share.</summary>
internal sealed class HogWorkspace
{
    public HogWorkspace(HogTuning tuning)
    {
        Tuning = tuning;
        Features = new WindowFeatures(tuning);
        Shifter = new SpectrumShifter(tuning.Cells);
        Solver = new ChannelSolver(
            tuning.Cells, Features.Channels, tuning.TargetCells * tuning.Support, tuning.TargetCells * tuning.LabelSigma);
        Response = new ResponseMap(tuning.Cells);
        Pyramid = new ScalePyramid(tuning);
    }

    public HogTuning Tuning { get; }

    public WindowFeatures Features { get; }

    public SpectrumShifter Shifter { get; }

    public ChannelSolver Solver { get; }

    public ResponseMap Response { get; }

    public ScalePyramid Pyramid { get; }
}
