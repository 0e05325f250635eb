using Pipeline.Numerics;

namespace Cfl.Limited.Hog;

/// <summary>The constants behind a preset. A target's size is the square root of its area.</summary>
internal sealed record HogTuning
{
    public static HogTuning Balanced { get; } = new();

    public static HogTuning Fast { get; } = new() { Cells = 32, Padding = 4, ScaleCells = 4 };

    /// <summary>
    /// For an object that a detector backs, unless the preset is accurate. The worker predicts its place and corrects it
    /// several times a second, so a small window and few updates track as well, at a third of the cost.
    /// </summary>
    public static HogTuning Detected { get; } = new()
    {
        Cells = 20,
        Padding = 2.8f,
        UpdateSeconds = 0.15f,
        UpdateFrames = 8,
        ScaleCells = 4,
        Size = new(Count: 5, Step: 1.08f, Gain: 0.7f),
    };

    public static HogTuning Accurate { get; } = new()
    {
        Cells = 48,
        Padding = 5.2f,
        UnsignedBins = 9,
        SignedBins = 18,
        GreyGain = 0.58f,
        ChromaGain = 3,
        LikelihoodGain = 0.75f,
        UpdateSeconds = 0,
        AnchorRate = 0.0025f,
        ScaleCells = 8,
        Size = new(Count: 9, Step: 1.05f, Gain: 0.45f),
        Aspect = new(Count: 5, Step: 1.072f, Gain: 0.33f, KeepsArea: true),
    };

    /// <summary>The cells along a side of the window: a multiple of 4.</summary>
    public int Cells { get; init; } = 40;

    /// <summary>The window's side, in target sizes.</summary>
    public float Padding { get; init; } = 4.4f;

    /// <summary>The filter's sides over the box's. The outline is the steadiest part of most targets.</summary>
    public float Support { get; init; } = 1.075f;

    /// <summary>The width of the wanted response, in target sizes.</summary>
    public float LabelSigma { get; init; } = 0.083f;

    /// <summary>With the four colour channels, the bins fill one vector of 16 floats, or two.</summary>
    public int UnsignedBins { get; init; } = 8;

    public int SignedBins { get; init; } = 4;

    public ContrastLimits Contrast { get; init; } = new(NoiseFloor: 2, RelativeFloor: 0.25f, Clip: 0.17f);

    /// <summary>The weights of the colour channels beside the histograms, for values from 0 to 1.</summary>
    public float GreyGain { get; init; } = 0.44f;

    public float ChromaGain { get; init; } = 2.2f;

    public float LikelihoodGain { get; init; } = 0.55f;

    /// <summary>What a perfect colour score adds to a place's score, in usual matches.</summary>
    public float ColorVote { get; init; } = 0.9f;

    /// <summary>The first mu, as a multiple of the model's mean energy.</summary>
    public float Penalty { get; init; } = 2.7f;

    /// <summary>Beta, by which mu grows for the second iteration.</summary>
    public float PenaltyGrowth { get; init; } = 2;

    /// <summary>The weight of the filter's slow average in it, and of each update in that average.</summary>
    public float AnchorShare { get; init; } = 0.4f;

    public float AnchorRate { get; init; } = 0.0043f;

    /// <summary>A frame this soon after an update of the filters and the size shows little that is new, and gets none.</summary>
    public float UpdateSeconds { get; init; } = 0.045f;

    /// <summary>The model is updated at least every this many frames, whatever their timestamps.</summary>
    public int UpdateFrames { get; init; } = 2;

    /// <summary>The learning rate of the colours, as a multiple of the filter's.</summary>
    public float ColorRate { get; init; } = 2.1f;

    /// <summary>The first frames are learned this many times as fast, until the model has seen a few poses.</summary>
    public float EarlyBoost { get; init; } = 8;

    public PyramidLevels Size { get; init; } = new(Count: 9, Step: 1.05f, Gain: 0.59f);

    public PyramidLevels Aspect { get; init; } = new(Count: 5, Step: 1.072f, Gain: 0.45f, KeepsArea: true);

    /// <summary>The cells along a side of a pyramid's level.</summary>
    public int ScaleCells { get; init; } = 6;

    /// <summary>A match loses this share of the best one elsewhere: among look-alikes, a high peak proves little.</summary>
    public float DistractorPenalty { get; init; } = 0.46f;

    /// <summary>Thresholds, as shares of the usual match.</summary>
    public float FoundAbove { get; init; } = 0.37f;

    public float LostBelow { get; init; } = 0.21f;

    public float WideSearchBelow { get; init; } = 0.5f;

    public float RedetectAbove { get; init; } = 0.65f;

    /// <summary>What is added to the first two once the target is lost.</summary>
    public float LostMargin { get; init; } = 0.045f;

    /// <summary>How far an uncertain match may be from the prediction, in sizes beyond the target's usual step.</summary>
    public float UncertainJump { get; init; } = 0.3f;

    /// <summary>The share of <see cref="FoundAbove"/> that is asked of a target that has long been uncertain.</summary>
    public float Leniency { get; init; } = 0.65f;

    /// <summary>What is left of a distant match's score when the best place is picked, and of its confidence.</summary>
    public float DistantScore { get; init; } = 0.54f;

    public float DistantConfidence { get; init; } = 0.75f;

    /// <summary>
    /// How far the score dips where the last rival was, for a rival as strong as the target, and over how many sizes.
    /// </summary>
    public float DistractorDip { get; init; } = 0.47f;

    public float DistractorRadius { get; init; } = 0.25f;

    /// <summary>A match from the wider search must be this many times as strong as the near one.</summary>
    public float RedetectMargin { get; init; } = 2.15f;

    /// <summary>The weight of a frame in the usual match.</summary>
    public float UsualRate { get; init; } = 0.057f;

    /// <summary>Later frames match about this well, beside the one that the filter was made from.</summary>
    public float FirstUsual { get; init; } = 0.55f;

    public float TargetCells => Cells / Padding;
}
