using System.Numerics;
using Pipeline.Abstractions;
using Pipeline.Numerics;

namespace Cfl.Limited.Hog;

/// <summary>
/// What one target looks like: the running average of its features, the filter made from that, and its colours.
/// </summary>
internal sealed class AppearanceModel
{
    /// <summary>More iterations fit the training data better, but do not track better.</summary>
    private const int Iterations = 2;

    private readonly HogTuning _tuning;
    private readonly Spectrum _model, _filter;
    private readonly FilterAnchor _anchor;
    private readonly ColorModel _colors = new();

    public AppearanceModel(HogWorkspace work, in Frame frame, in SearchWindow window, float aspect)
    {
        _tuning = work.Tuning;
        Aspect = aspect;
        _model = new Spectrum(work.Features.Spectrum.Length);
        _filter = new Spectrum(work.Features.Spectrum.Length);
        _anchor = new FilterAnchor(work.Solver.MaxTaps, _tuning.AnchorShare, _tuning.AnchorRate);

        // The colours come first, as one channel is made from them.
        work.Features.Sample(frame, window);
        _colors.Learn(work.Features.Colors, _tuning.Cells, Vector2.Zero, Extent, 1, work.ColorPatch.PerBin);
        Learn(work, frame, window, window.Center, 1);
    }

    /// <summary>Width over height, within what the solver allows.</summary>
    public float Aspect { get; set; }

    public Spectrum Filter => _filter;

    /// <summary>The target's sides, in cells.</summary>
    public Vector2 Extent => new Vector2(Aspect, 1) * (_tuning.TargetCells / MathF.Sqrt(Aspect));

    /// <summary>Leaves the window's features and response in the workspace, for <see cref="Pick"/>.</summary>
    /// <param name="filter">Another filter to use than the present one.</param>
    public void Correlate(HogWorkspace work, in Frame frame, in SearchWindow window, Spectrum? filter = null)
    {
        work.Features.Extract(frame, window, _colors);
        work.Response.Compute(work.Features.Spectrum, filter ?? _filter, work.Features.Likelihood, Extent);
    }

    public Match Pick(HogWorkspace work, in SearchWindow window, in Priors priors, float usualStrength) =>
        work.Response.Pick(window, priors, _tuning.ColorVote * usualStrength, _tuning.DistractorPenalty);

    public void Learn(HogWorkspace work, in Frame frame, in SearchWindow window, Vector2 center, float rate)
    {
        work.Features.Extract(frame, window, _colors);
        work.Shifter.Blend(work.Features.Spectrum, window.CellsTo(center), rate, _model);
        work.Solver.Solve(_model, _filter, Aspect, Iterations, _tuning.Penalty, _tuning.PenaltyGrowth, _anchor);
        float colorRate = MathF.Min(1, rate * _tuning.ColorRate);
        _colors.Learn(work.Features.Colors, _tuning.Cells, window.CellsTo(center), Extent, colorRate, work.ColorPatch.PerBin);
    }

    /// <summary>Drops the slow average of the filter, after the box has been on something else.</summary>
    public void ForgetAnchor() => _anchor.Clear();

    /// <summary>The strength of the filter in each cell of the window.</summary>
    public float[] Picture(HogWorkspace work) => work.Solver.Picture(_filter, Aspect);
}
