using Pipeline.Engine.Tracking;

namespace Engine.Tests.Tracking;

public sealed class ManualTargetTests
{
    [Theory]
    [InlineData(SightingStatus.Found, 57.25f, 1, "Active")]
    [InlineData(SightingStatus.Uncertain, 57.25f, 0, "Active")]
    [InlineData(SightingStatus.Lost, 50, 0, "Hidden")]
    public void The_sighting_alone_decides_whether_a_target_moves_and_learns(
        SightingStatus status, float x, int lessons, string state)
    {
        using var rig = new SceneHarness(every: null);
        rig.Follow(rig.Add(50));
        rig.Tracker.Answer = (_, last) => new Sighting(last with { X = last.X + 7.25f }, 0.5f, status);

        rig.Step();

        Assert.Equal(
            new TrackSnapshot(1, Enum.Parse<TrackState>(state), new Box(x, 100, 20, 40), 0.5f, "target", true), rig.Only);
        Assert.Equal((1, lessons), (rig.Tracker.Searches, rig.Tracker.Lessons));
    }

    [Fact]
    public void The_first_frame_shows_the_given_box_and_takes_no_tracking_time()
    {
        using var rig = new SceneHarness(every: null);
        rig.World.SourceScale = 2;

        rig.Follow(rig.Add(50));

        Assert.Equal((new Box(100, 200, 40, 80), 1f), (rig.Only.Box, rig.Only.Confidence));
        Assert.Equal(new Box(50, 100, 20, 40), Assert.Single(rig.Tracker.Starts).Box);
        Assert.Empty(rig.Timed);
    }

    [Fact]
    public void A_target_given_after_its_frame_was_processed_is_followed_from_the_next()
    {
        using var rig = new SceneHarness(every: null);
        Thing thing = rig.Add(50, speedX: 30);
        rig.Step();

        rig.Scene.Follow(rig.Frame, thing.Box);
        rig.Step();

        Assert.Equal(thing.Box, rig.Only.Box);
    }

    [Theory]
    [InlineData(10, 10, 0, 5, "empty")]
    [InlineData(10, 10, -5, -5, "empty")]
    [InlineData(float.NaN, 10, 5, 5, "empty")]
    [InlineData(320, 10, 5, 5, "outside the picture, which is 320x240")]
    [InlineData(10, -5, 5, 5, "outside")]
    [InlineData(0, 0, 1e9f, 1e9f, "far larger")]
    public void A_box_that_cannot_be_followed_is_refused(float x, float y, float width, float height, string cause)
    {
        using var rig = new SceneHarness(every: null);
        rig.Step();

        var error = Assert.Throws<InputException>(() => rig.Scene.Follow(rig.Frame, new Box(x, y, width, height)));

        Assert.Contains(cause, error.Message);
        Assert.Empty(rig.Tracker.Starts);
    }

    [Fact]
    public void A_target_beyond_the_cap_is_refused()
    {
        using var rig = new SceneHarness(every: null);
        rig.Change(s => s with { Tracking = new() { MaxTracks = 1 } });
        rig.Follow(rig.Add(50));

        Assert.Contains("maxTracks", Assert.Throws<InputException>(() => rig.Follow(rig.Add(150))).Message);
    }

    [Fact]
    public void A_lost_target_outlasts_the_detectors_misses_and_is_found_again()
    {
        using var rig = new SceneHarness();
        Thing thing = rig.Add(50);
        long id = rig.Follow(thing);

        thing.Visible = false;
        rig.Play(60);
        Assert.Equal(TrackState.Hidden, rig.Only.State);
        thing.Visible = true;
        rig.Step();

        Assert.Equal((id, TrackState.Active), (rig.Only.Id, rig.Only.State));
    }

    [Fact]
    public void A_lost_target_ends_in_time_when_the_option_is_set()
    {
        using var rig = new SceneHarness(every: null);
        rig.Change(s => s with { Tracking = new() { TargetLostSeconds = 1.95 } });
        Thing thing = rig.Add(50);
        rig.Follow(thing);

        thing.Visible = false;
        rig.Play(2);
        Assert.Equal(TrackState.Hidden, rig.Only.State);
        rig.Step();

        Assert.Equal(TrackState.Ended, rig.Only.State);
        Assert.Equal(0, rig.Tracker.Alive);
    }

    [Fact]
    public void A_detection_on_a_target_neither_moves_it_nor_starts_a_double()
    {
        using var rig = new SceneHarness();
        Thing thing = rig.Add(50, speedX: 20);
        rig.Detector.Answer = things => [new Detection(things[0].Box with { Y = 110 }, 1, "person")];

        rig.Follow(thing);
        rig.Play(2);

        Assert.Equal(thing.Box, rig.Only.Box);
        Assert.Single(rig.ConfirmedIds);
    }

    [Fact]
    public void A_target_goes_on_after_a_change_of_size_with_a_new_tracker()
    {
        using var rig = new SceneHarness(every: null);
        Thing thing = rig.Add(50);
        long id = rig.Follow(thing);

        rig.World.Size = (640, 480);
        thing.Box = thing.Box.Scale(2, 2);
        rig.Step(afterBreak: true);
        rig.Step();

        Assert.Equal((id, TrackState.Active, thing.Box), (rig.Only.Id, rig.Only.State, rig.Only.Box));
        Assert.Equal((2, 1), (rig.Tracker.Starts.Count, rig.Tracker.Alive));
    }

    [Fact]
    public void A_track_that_is_ended_is_reported_once_and_can_no_longer_be_inspected()
    {
        using var rig = new SceneHarness(every: null);
        long id = rig.Follow(rig.Add(50));
        Assert.NotNull(rig.Scene.Inspect(id));

        Assert.True(rig.Scene.End(id));
        Assert.False(rig.Scene.End(id));
        rig.Step();
        Assert.Equal(TrackState.Ended, rig.Only.State);
        rig.Step();

        Assert.Empty(rig.Tracks);
        Assert.Null(rig.Scene.Inspect(id));
    }
}
