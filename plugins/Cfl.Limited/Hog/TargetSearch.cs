using System.Numerics;
using Pipeline.Abstractions;

namespace Cfl.Limited.Hog;

/// <summary>Decides where to look for one target: once on most frames, and never more than five times.</summary>
/// <param name="maxRadius">How far the wider search goes, in target sizes; 0 for none.</param>
/// <param name="triesSecondPeak">Whether a weak match is compared with the next best, at the cost of a window.</param>
internal sealed class TargetSearch(
    AppearanceModel appearance, SearchState state, SearchSnapshot snapshot, float maxRadius, bool triesSecondPeak)
{
    /// <summary>A match further from the window's middle is dimmed by the taper, so it is looked at again.</summary>
    public const float CenteredCells = 3;

    /// <summary>A match with less than this share of the strength that it needs is not searched again.</summary>
    private const float Promising = 0.55f;

    /// <summary>A second peak with this share of the first one's height may be the target.</summary>
    private const float CloseSecond = 0.5f;

    /// <summary>
    /// A prior that grows outwards to make up for the taper: its radius in target sizes, and its height far out.
    /// </summary>
    private const float RimRadius = 2.5f, RimWeight = 10;

    /// <param name="start">Where the target is expected, within the picture.</param>
    public (Match Match, float Confidence) Run(HogWorkspace work, in Frame frame, Box predicted, Vector2 start, float cell)
    {
        HogTuning tuning = work.Tuning;
        float size = cell * tuning.TargetCells, usual = state.UsualStrength, doubtful = tuning.WideSearchBelow * usual;
        Priors priors = new(state.PriorFor(predicted, start, size), state.DistractorPrior(size));
        Match near = SearchAt(work, frame, start, cell, priors);
        snapshot.Keep(work);
        Vector2 rim = near.Strength < doubtful && state.SuspectsJump
            ? appearance.Pick(
                work, near.Window, priors with { Motion = new Prior(start, RimRadius * size, 1, RimWeight) }, 0).Center
            : near.Center;
        bool jumped = Vector2.Distance(rim, near.Center) > CenteredCells * cell;
        near = Centered(work, frame, near, priors, tuning.LostBelow * usual);
        if (triesSecondPeak && near.Strength < doubtful && near.Distractor.Share > CloseSecond)
        {
            near = BetterPeak(work, frame, near, priors, size);
        }

        if (near.Strength < doubtful && maxRadius > 0)
        {
            Vector2 place = jumped ? rim : state.SweepPoint(frame, start, size, maxRadius);
            Priors anywhere = priors with { Motion = Prior.Even };
            float needed = MathF.Max(tuning.RedetectAbove * usual, tuning.RedetectMargin * near.Strength);
            Match far = Centered(work, frame, SearchAt(work, frame, place, cell, anywhere), anywhere, needed);
            if (far.Strength * priors.Distractor.At(far.Center) > needed)
            {
                return (far, far.Strength / usual);
            }
        }

        return (near, near.Strength / usual * (priors.Motion with { Distant = tuning.DistantConfidence }).At(near.Center));
    }

    /// <summary>
    /// The taper favours the nearer of two peaks, so the other one gets a window of its own before they are compared.
    /// </summary>
    private Match BetterPeak(HogWorkspace work, in Frame frame, in Match first, Priors priors, float size)
    {
        Vector2 place = first.Distractor.Center;
        var onlyThere = new Prior(place, 0.3f * size, Near: 1, Distant: 0.1f);
        Match second = SearchAt(work, frame, place, first.Window.Cell, priors with { Motion = onlyThere });
        Prior motion = priors.Motion with { Distant = work.Tuning.DistantConfidence };
        float Rank(in Match match) => match.Score * motion.At(match.Center) * priors.Distractor.At(match.Center);
        return Rank(second) > Rank(first) ? second : first;
    }

    private Match Centered(HogWorkspace work, in Frame frame, in Match match, in Priors priors, float needed) =>
        match.Strength > Promising * needed && match.Window.CellsTo(match.Center).Length() > CenteredCells
            ? SearchAt(work, frame, match.Center, match.Window.Cell, priors)
            : match;

    private Match SearchAt(HogWorkspace work, in Frame frame, Vector2 center, float cell, in Priors priors)
    {
        var window = SearchWindow.At(frame, center, cell);
        appearance.Correlate(work, frame, window);
        return appearance.Pick(work, window, priors, state.UsualStrength);
    }
}
