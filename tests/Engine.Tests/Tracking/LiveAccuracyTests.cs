using Pipeline.Engine.Tracking;

namespace Engine.Tests.Tracking;

public sealed class LiveAccuracyTests
{
    private static readonly TrackerLabel Active = new("fake", TrackerRole.Active),
        Challenger = new("rival", TrackerRole.Challenger);

    [Fact]
    public void Drift_is_measured_in_source_pixels_before_the_detection_corrects_the_box()
    {
        using var rig = new SceneHarness(every: 5);
        rig.World.SourceScale = 2;
        rig.Add(50, speedX: 10);
        rig.Tracker.Answer = StandStill;

        rig.Step(6);

        var (tracker, error, iou) = Assert.Single(rig.Drifts);
        Assert.Equal((Active, 10, 0.6), (tracker, Math.Round(error, 2), Math.Round(iou, 2)));
        Assert.InRange(rig.Only.Box.X, 102, 110);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_tracker_that_fell_behind_is_the_one_that_loses_the_track_whichever_is_active(bool activeIsBad)
    {
        using var rig = new SceneHarness(every: 10);
        FakeTrackers rival = Challenge(rig);
        (activeIsBad ? rig.Tracker : rival).Answer = StandStill;
        rig.Add(20, speedX: 60);

        rig.Step(11);

        Assert.Equal([activeIsBad ? Active : Challenger], rig.Losses);
        Assert.Equal(activeIsBad ? Challenger : Active, Assert.Single(rig.Drifts).Tracker);
        Assert.InRange(rig.Drifts[0].Overlap, 0.8, 1);
    }

    [Fact]
    public void A_challenger_that_equals_the_tracker_gets_the_same_scores_and_its_own_times()
    {
        using var rig = new SceneHarness(every: 3);
        Challenge(rig);
        rig.Add(20, speedX: 40);
        rig.Add(250, y: 110, speedX: -40, shade: 40);

        rig.Play(5);

        var drifts = rig.Drifts.ToLookup(drift => drift.Tracker, drift => (drift.Error, drift.Overlap));
        Assert.NotEmpty(drifts[Active]);
        Assert.Equal(drifts[Active], drifts[Challenger]);
        Assert.Equal([49, 49], rig.Timed.CountBy(label => label).Select(pair => pair.Value));
        Assert.Equal([98, 98], rig.Confidences.CountBy(seen => seen.Tracker).Select(pair => pair.Value));
    }

    [Fact]
    public void The_challenger_keeps_its_own_box_for_a_manual_target_until_it_is_removed()
    {
        using var rig = new SceneHarness(every: null);
        rig.World.SourceScale = 2;
        FakeTrackers rival = Challenge(rig);
        rival.Answer = StandStill;
        long id = rig.Follow(rig.Add(50, speedX: 30));

        rig.Play(1);
        Assert.Equal((160, 100), (rig.Only.Box.X, rig.Scene.ChallengerBox(id)?.X));
        rig.Change(s => s with { Challenger = null });
        rig.Step();

        Assert.Null(rig.Scene.ChallengerBox(id));
        Assert.Equal((0, 1), (rival.Alive, rig.Tracker.Starts.Count));
    }

    private static Sighting StandStill(Sighting truth, Box predicted) => truth with { Box = predicted };

    private static FakeTrackers Challenge(SceneHarness rig)
    {
        var rival = new FakeTrackers(rig.World, "rival");
        rig.Change(s => s with { Challenger = rival.Configured() });
        return rival;
    }
}
