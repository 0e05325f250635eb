using Cfl.Limited.Hog;
using Pipeline.Abstractions;

namespace Detectors.Onnx.Tracking;

/// <summary>
/// The filter follows on every frame, and the network checks it: seldom while they agree, and often while they do not or
/// the filter is unsure. The filter keeps to what it has learned, and the network's corrections ride on its box as an
/// offset. Only when the two are far apart does the filter learn anew.
/// </summary>
/// <param name="longestGap">The most frames between two checks.</param>
internal sealed class VerifiedTracker(HogTracker filter, NanoTrackModel model, float[] template, int longestGap)
    : ITracker, IInspectable
{
    /// <summary>
    /// The fewest frames between checks of a found target, and of one that is not. The second grows with each failure.
    /// </summary>
    private const int ShortestGap = 3, ShortestSearchGap = 2;

    /// <summary>Below this confidence of the filter, checks come twice as often.</summary>
    private const float WeakBelow = 0.6f;

    /// <summary>
    /// The IoU with the box from which a proposal is about the same object, and below which the filter learns anew.
    /// </summary>
    private const float SameObjectIoU = 0.3f, RelearnBelowIoU = 0.4f;

    /// <summary>The IoUs of the two boxes at which the next check comes soonest, and latest.</summary>
    private const float PoorIoU = 0.55f, GoodIoU = 0.88f;

    /// <summary>The network's scores from which it corrects the box, and from which it overrules the filter.</summary>
    private const float CorrectsAbove = 0.6f, OverrulesAbove = 0.9f;

    /// <summary>
    /// How many times as doubtful the filter's place must be as another, for the box to jump. Half if it is unsure.
    /// </summary>
    private const float JumpOdds = 6;

    /// <summary>
    /// The shares of the way that a correction goes, up to twice as far for a poor IoU, and the sides in a jump.
    /// </summary>
    private const float SideGain = 0.4f, CenterGain = 0.45f, JumpSideGain = 0.6f;

    private readonly ScoreMap _map = new();

    // A frame may be searched again, so each search starts from the state that the frame before left.
    private State _before, _after = new(BoxOffset.None, FramesUnchecked: 0, Agreement: 0, Failures: 0);
    private long _frameIndex = -1;
    private Box _filterBox, _reported;

    public Sighting Locate(in Frame frame, Box predicted)
    {
        if (frame.Index != _frameIndex)
        {
            _frameIndex = frame.Index;
            _before = _after;
        }

        Box start = _before.Offset.Undo(predicted);
        Sighting own = filter.Locate(frame, start);
        _filterBox = own.Status == SightingStatus.Lost ? start : own.Box;
        _after = _before with { FramesUnchecked = _before.FramesUnchecked + 1, MustRelearn = false };
        Sighting sighting = own with { Box = _before.Offset.Apply(_filterBox) };
        if (_after.FramesUnchecked >= GapFor(own))
        {
            sighting = Check(frame, sighting);
        }

        _reported = sighting.Box;
        return sighting;
    }

    public void Learn(in Frame frame, Box box)
    {
        bool isOwn = frame.Index == _frameIndex && box == _reported;
        if (isOwn && !_after.MustRelearn)
        {
            filter.Learn(frame, _filterBox);
            return;
        }

        if (isOwn)
        {
            filter.Relearn(frame, box);
        }
        else
        {
            filter.Learn(frame, box);
        }

        _before = _after = _after with { Offset = BoxOffset.None, MustRelearn = false };
        _filterBox = _reported = box;
    }

    public TrackerView Inspect() => filter.Inspect();

    private static float Ramp(float value, float from, float to) => Math.Clamp((value - from) / (to - from), 0, 1);

    private float GapFor(in Sighting own) => MathF.Min(longestGap, own.Status == SightingStatus.Found
        ? MathF.Max(ShortestGap, longestGap * _before.Agreement * (own.Confidence < WeakBelow ? 0.5f : 1))
        : ShortestSearchGap + _before.Failures);

    private Sighting Check(in Frame frame, Sighting sighting)
    {
        model.Search(frame, sighting.Box, template, _map);
        Proposal here = _map.Near(sighting.Box, SameObjectIoU), best = _map.Best(sighting.Box);
        bool isFound = sighting.Status == SightingStatus.Found;
        _after = _after with { FramesUnchecked = 0, Agreement = 0, Failures = 0 };

        // Scores crowd just under 1, so what they lack is compared.
        bool isBetterElsewhere = 1 - here.Score > (isFound ? JumpOdds : JumpOdds / 2) * (1.01f - best.Score);
        if (best.Score > OverrulesAbove && best.Box.IoU(sighting.Box) < SameObjectIoU && isBetterElsewhere)
        {
            _after = _after with { MustRelearn = true };
            return Overrule(sighting, NanoTracker.Approach(frame, sighting.Box, best.Box, JumpSideGain), best.Score);
        }

        if (here.Score <= CorrectsAbove)
        {
            // If the network still sees nothing where the filter is sure, the target has changed, and checks are wasted.
            int failures = _before.Failures + 1;
            _after = _after with { Failures = failures, Agreement = isFound && failures < 3 ? 0 : 1 };
            return sighting;
        }

        Box box = Correct(frame, sighting.Box, here);
        sighting = isFound || here.Score <= OverrulesAbove ? sighting with { Box = box } : Overrule(sighting, box, here.Score);
        _after = _after with
        {
            Offset = BoxOffset.Between(_filterBox, box),
            MustRelearn = sighting.Status == SightingStatus.Found && box.IoU(_filterBox) < RelearnBelowIoU,
        };
        return sighting;
    }

    private Box Correct(in Frame frame, Box box, Proposal here)
    {
        float iou = here.Box.IoU(box), weight = here.Score * (1 + Ramp(iou, 0.8f, 0.4f));
        _after = _after with { Agreement = Ramp(iou, PoorIoU, GoodIoU) };
        Box resized = NanoTracker.Approach(frame, box, here.Box, SideGain * weight);
        return Box.FromCenter(
            float.Lerp(box.CenterX, resized.CenterX, CenterGain * weight),
            float.Lerp(box.CenterY, resized.CenterY, CenterGain * weight),
            resized.Width,
            resized.Height);
    }

    /// <summary>Only one of the two has seen the target there, hence half the score.</summary>
    private static Sighting Overrule(Sighting own, Box box, float score) =>
        new(box, MathF.Max(own.Confidence, score / 2), SightingStatus.Found);

    /// <param name="Offset">From the filter's box to the reported one.</param>
    /// <param name="Agreement">From 0 to 1: how well the last check matched the filter's box.</param>
    /// <param name="Failures">The checks in a row that saw no target.</param>
    private readonly record struct State(
        BoxOffset Offset, int FramesUnchecked, float Agreement, int Failures, bool MustRelearn = false);
}
