using System.Numerics;
using Pipeline.Abstractions;
using Pipeline.Numerics;

namespace Cfl.Limited.Hog;

/// <summary>
/// A slow copy of the filter, which stops learning when the box no longer matches it. The filter itself soon learns
/// whatever has taken the target's place and is then sure of that, so only this can find the real target again.
/// </summary>
/// <param name="maxRadius">How far it searches, in target sizes.</param>
internal sealed class LongTermMemory(HogWorkspace work, AppearanceModel appearance, float maxRadius)
{
    /// <summary>
    /// The memory learns from every one of the first updates, and then only from those with this share of the usual score.
    /// </summary>
    private const int FirstUpdates = 8;
    private const float MatchesAbove = 0.86f;

    /// <summary>The learning rates of the memory and of its usual score, as multiples of the filter's.</summary>
    private const float FilterRate = 0.08f, UsualRate = 0.2f;

    /// <summary>The search starts and ends after this many updates without a match, and runs on one frame in so many.</summary>
    private const int SearchFrom = 3, SearchUntil = 200, SearchEvery = 4;

    /// <summary>In target sizes, for each update without a match.</summary>
    private const float ReachPerMismatch = 0.15f;

    /// <summary>What another place must score, against the usual score and against that of the box.</summary>
    private const float RecallAbove = 0.72f, RecallMargin = 1.22f;

    private readonly Spectrum _filter = new(work.Features.Spectrum.Length);
    private long _updates, _mismatches;
    private float _usual, _latest;
    private bool _isInterrupted;

    /// <summary>The box and the size of a cell when the target last matched.</summary>
    public (Box Box, float Cell) LastMatch { get; private set; }

    /// <summary>
    /// Searches one more window if the box has stopped matching, and returns a match that is clearly the target.
    /// </summary>
    /// <param name="frames">A count that rises with each frame.</param>
    public Match? Search(HogWorkspace work, in Frame frame, Vector2 center, long frames)
    {
        if (_mismatches < SearchFrom || frames % SearchEvery != 0)
        {
            return null;
        }

        float size = LastMatch.Cell * work.Tuning.TargetCells;
        float reach = size * MathF.Min(maxRadius, 1 + ReachPerMismatch * _mismatches);
        Match match = MatchAt(work, frame, SearchState.SweepPoint(frame, center, reach, frames / SearchEvery));
        float needed = MathF.Max(RecallAbove * _usual, RecallMargin * _latest);
        if (match.Score > 0.5f * needed)
        {
            match = MatchAt(work, frame, match.Center);
        }

        return match.Score > needed && Vector2.Distance(match.Center, center) > size / 2 ? match : null;
    }

    /// <summary>
    /// Notes a frame on which the target was not followed surely. Only then can it have been swapped: without one, a box
    /// that no longer matches holds a target that has changed, and a better match elsewhere is a look-alike.
    /// </summary>
    public void NoteInterruption() => _isInterrupted = true;

    /// <summary>Follows an update of the filter, whose features must still be in the workspace.</summary>
    public void Learn(HogWorkspace work, in SearchWindow window, Box box, float cell, float rate)
    {
        var center = new Vector2(box.CenterX, box.CenterY);
        if (++_updates > 1)
        {
            work.Response.Compute(work.Features.Spectrum, _filter, work.Features.Likelihood, appearance.Extent);
            var onlyHere = new Prior(center, 2 * cell, Near: 1, Distant: 0);
            _latest = work.Response.Pick(window, Priors.Even with { Motion = onlyHere }, 0, 0).Score;
        }

        if (_isInterrupted && _updates > FirstUpdates && _latest < MatchesAbove * _usual && _mismatches < SearchUntil)
        {
            _mismatches++;
            return;
        }

        // After so long, the target has more likely changed than been swapped.
        _updates = _mismatches < SearchUntil ? _updates : 1;
        _mismatches = 0;
        _isInterrupted = false;
        _usual = float.Lerp(_usual, _latest, MathF.Max(UsualRate * rate, 1f / Math.Max(1, _updates - 1)));
        work.Shifter.Blend(appearance.Filter, Vector2.Zero, MathF.Max(FilterRate * rate, 1f / _updates), _filter);
        LastMatch = (box, cell);
    }

    private Match MatchAt(HogWorkspace work, in Frame frame, Vector2 center)
    {
        var window = SearchWindow.At(frame, center, LastMatch.Cell);
        appearance.Correlate(work, frame, window, _filter);
        return work.Response.Pick(window, Priors.Even, 0, 0);
    }
}
