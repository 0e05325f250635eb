using Pipeline.Engine.Tracking;

namespace Engine.Tests.Tracking;

public sealed class SwapTests
{
    [Fact]
    public void A_new_tracker_starts_where_each_target_is_on_the_next_frame_and_ids_stay()
    {
        using var rig = new SceneHarness(every: 1000);
        Thing given = rig.Add(50, speedX: 30), detected = rig.Add(150, speedX: 30);
        rig.Follow(given);
        rig.Play(1);
        var next = new FakeTrackers(rig.World, "next");

        rig.Change(s => s with { Tracker = next.Configured() });
        rig.Timed.Clear();
        rig.Step();

        Assert.Equal(given.Box, next.Starts[0].Box);
        Assert.InRange(next.Starts[1].Box.IoU(detected.Box), 0.9, 1);
        rig.Step();
        Assert.Equal([1, 2], rig.Tracks.Select(track => track.Id));
        Assert.Equal((0, 2), (rig.Tracker.Alive, next.Alive));
        Assert.Equal([new TrackerLabel("next", TrackerRole.Active)], rig.Timed);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_new_tracker_never_starts_on_what_hides_a_target(bool manual)
    {
        using var rig = new SceneHarness(manual ? null : 1);
        Thing thing = rig.Add(50);
        if (manual)
        {
            rig.Follow(thing);
        }

        rig.Play(1);
        thing.Visible = false;
        rig.Play(1);
        var next = new FakeTrackers(rig.World, "next");

        rig.Change(s => s with { Tracker = next.Configured(), Challenger = next.Configured(1) });
        rig.Play(1);
        Assert.Empty(next.Starts);
        thing.Visible = true;
        rig.Step();

        Assert.Equal((1, TrackState.Active), (rig.Only.Id, rig.Only.State));
        Assert.Equal((0, 2), (rig.Tracker.Alive, next.Alive));
    }

    [Fact]
    public void Equal_plugins_are_not_touched_when_other_settings_change()
    {
        using var rig = new SceneHarness(every: 2);
        rig.Add(50);
        rig.Step(3);

        rig.Change(_ => new SceneSettings
        {
            Tracker = rig.Tracker.Configured(),
            Detection = new() { Detector = rig.Detector.Configured(), Every = 3, Classes = ["person"] },
            Tracking = new() { HiddenSeconds = 9 },
        });
        rig.Step(4);

        Assert.Equal((1, 1), (rig.Tracker.Starts.Count, rig.Detector.Created));
        Assert.Equal([0, 2, 3, 6], rig.Detector.Looks);
    }

    [Fact]
    public void Other_options_for_the_same_plugins_give_new_instances_and_the_same_track()
    {
        using var rig = new SceneHarness(every: 10);
        rig.Add(50);
        rig.Step(3);

        rig.Change(s => s with { Tracker = rig.Tracker.Configured(1) });
        rig.Change(s => s with { Detection = s.Detection! with { Detector = rig.Detector.Configured(1) } });
        rig.Step();

        Assert.Equal((2, 1, 2, 1), (rig.Tracker.Starts.Count, rig.Tracker.Alive, rig.Detector.Created, rig.Detector.Alive));
        Assert.Equal(1, rig.Only.Id);
    }

    [Fact]
    public void A_detector_that_cannot_be_made_changes_nothing()
    {
        using var rig = new SceneHarness();
        rig.Add(50);
        rig.Step();
        var broken = new FakeDetectors(rig.World) { FailToCreate = new InputException("No such model.") };

        Assert.Throws<InputException>(() =>
            rig.Change(
                s => s with { Tracker = rig.Tracker.Configured(1), Detection = new() { Detector = broken.Configured() } }));
        rig.Step();

        Assert.Equal([0, 1], rig.Detector.Looks);
        Assert.Single(rig.Tracker.Starts);
    }

    [Fact]
    public void Without_a_detector_its_tracks_go_on_until_the_tracker_loses_them()
    {
        using var rig = new SceneHarness();
        Thing thing = rig.Add(50);
        rig.Step();

        rig.Change(s => s with { Detection = null });
        rig.Play(10);
        Assert.Equal(TrackState.Active, rig.Only.State);
        thing.Visible = false;
        rig.Play(10);

        Assert.Empty(rig.Tracks);
    }

    [Fact]
    public void A_lower_cap_ends_the_newest_detected_tracks()
    {
        using var rig = new SceneHarness();
        rig.Add(50);
        rig.Add(100);
        rig.Step();
        rig.Follow(rig.Add(150));

        rig.Change(s => s with { Tracking = new() { MaxTracks = 2 } });
        rig.Step();

        Assert.Equal(
            [(2, TrackState.Ended), (1, TrackState.Active), (3, TrackState.Active)], rig.Tracks.Select(t => (t.Id, t.State)));
    }

    [Fact]
    public void Tracks_of_a_class_that_is_no_longer_wanted_end_at_once()
    {
        using var rig = new SceneHarness();
        rig.Add(50).Class = "car";
        rig.Add(100);
        rig.Play(5);

        rig.Change(s => s with { Detection = s.Detection! with { Classes = ["person"] } });
        rig.Step(2);

        Assert.Equal("person", rig.Only.Class);
    }
}
