using Pipeline.Engine.Tracking;

namespace Engine.Tests.Tracking;

public sealed class LifeCycleTests
{
    public static TheoryData<double, int> Rates => new() { { 2, 1 }, { 10, 1 }, { 10, 5 }, { 30, 10 }, { 60, 1 } };

    [Fact]
    public void The_detector_looks_at_the_first_frame_and_every_nth_after_it()
    {
        using var rig = new SceneHarness(every: 4);

        rig.Step(10);

        Assert.Equal([0, 4, 8], rig.Detector.Looks);
    }

    [Fact]
    public void A_sure_detection_is_active_at_once_in_source_pixels()
    {
        using var rig = new SceneHarness();
        rig.World.SourceScale = 3;
        rig.Add(50);

        rig.Step();

        Assert.Equal(
            new TrackSnapshot(1, TrackState.Active, new Box(150, 300, 60, 120), 1, "person", false) { Score = 1 }, rig.Only);
    }

    [Theory]
    [MemberData(nameof(Rates))]
    public void A_weak_detection_that_moves_is_confirmed_after_about_the_same_time_at_any_rate(double fps, int every)
    {
        using var rig = new SceneHarness(every);
        rig.World.Fps = fps;
        rig.Add(50, speedX: 20).Score = 0.4f;

        rig.Play(1);
        Assert.Equal(TrackState.Tentative, rig.Only.State);
        rig.Play(3);

        Assert.Equal((1, TrackState.Active), (rig.Only.Id, rig.Only.State));
    }

    [Fact]
    public void A_passing_false_alarm_is_never_active_and_never_reported_as_ended()
    {
        using var rig = new SceneHarness();
        Thing ghost = rig.Add(50);
        ghost.Score = 0.7f;

        rig.Step();
        ghost.Detectable = false;
        rig.Play(1);

        Assert.Empty(rig.Tracks);
        Assert.Equal([TrackState.Tentative], rig.History.SelectMany(all => all).Select(track => track.State).Distinct());
    }

    [Fact]
    public void Between_detections_the_box_follows_the_tracker_round_a_turn()
    {
        using var rig = new SceneHarness(every: 1000);
        Thing thing = rig.Add(50, speedX: 60);

        rig.Play(2);
        (thing.SpeedX, thing.SpeedY) = (-60, 30);
        rig.Play(2);

        Assert.Equal(TrackState.Active, rig.Only.State);
        Assert.InRange(rig.Only.Box.IoU(thing.Box), 0.6, 1);
    }

    [Theory]
    [MemberData(nameof(Rates))]
    public void An_object_keeps_its_id_through_a_short_occlusion(double fps, int every)
    {
        using var rig = new SceneHarness(every);
        rig.World.Fps = fps;
        Thing thing = rig.Add(20, speedX: 30);

        rig.Play(3);
        thing.Visible = false;
        rig.Play(2);
        Assert.Equal(TrackState.Hidden, rig.Only.State);
        thing.Visible = true;
        rig.Play(1);

        Assert.Equal((1, TrackState.Active), (rig.Only.Id, rig.Only.State));
    }

    [Theory]
    [MemberData(nameof(Rates))]
    public void An_object_that_stays_away_ends_after_the_hidden_time_even_a_month_on(double fps, int every)
    {
        using var rig = new SceneHarness(every);
        rig.World.Fps = fps;
        rig.Step();
        rig.World.Time += TimeSpan.FromDays(30);
        Thing thing = rig.Add(20, speedX: 20);
        rig.Play(2);

        thing.Visible = false;
        rig.Play(rig.Settings.Tracking.HiddenSeconds - 0.5);
        Assert.Equal(TrackState.Hidden, rig.Only.State);
        rig.Play(2.5);

        Assert.Empty(rig.Tracks);
        Assert.Single(rig.History.SelectMany(all => all), track => track.State == TrackState.Ended);
        Assert.Equal(0, rig.Tracker.Alive);
    }

    [Fact]
    public void No_miss_is_counted_until_the_detector_has_looked()
    {
        using var rig = new SceneHarness(every: 200);
        Thing thing = rig.Add(50);
        rig.Step();

        thing.Visible = false;
        rig.Step(199);
        Assert.Equal(TrackState.Hidden, rig.Only.State);
        rig.Step();

        Assert.Equal(TrackState.Ended, rig.Only.State);
    }

    [Fact]
    public void An_object_that_walks_out_of_the_picture_ends_without_waiting()
    {
        using var rig = new SceneHarness(every: 5);
        rig.Add(250, speedX: 50);

        rig.Play(2);

        Assert.Empty(rig.Tracks);
        Assert.Single(rig.ConfirmedIds);
    }

    [Fact]
    public void An_object_that_is_detected_half_outside_the_picture_stays_active_between_detections()
    {
        using var rig = new SceneHarness(every: 5);
        rig.Add(310);

        rig.Play(2);

        Assert.All(rig.History, tracks => Assert.Equal(TrackState.Active, Assert.Single(tracks).State));
    }

    [Fact]
    public void Two_objects_that_change_places_unseen_are_told_apart_by_colour()
    {
        using var rig = new SceneHarness();
        Thing dark = rig.Add(100, shade: 30), light = rig.Add(125, shade: 220);
        rig.Play(1);

        dark.Visible = light.Visible = false;
        rig.Play(2);
        (dark.Box, light.Box, dark.Visible, light.Visible) = (light.Box, dark.Box, true, true);
        rig.Play(1);

        Assert.Equal([(1, 125), (2, 100)], rig.Tracks.Select(track => (track.Id, 5 * Math.Round(track.Box.X / 5))));
    }

    [Fact]
    public void A_tracker_learns_nothing_while_another_object_is_in_front()
    {
        using var rig = new SceneHarness(every: 1000);
        rig.Add(100, y: 100);
        rig.World.Things.Add(new Thing(new Box(105, 110, 60, 40)) { Class = "car" });

        rig.Step(11);

        Assert.Equal((20, 10), (rig.Tracker.Searches, rig.Tracker.Lessons));
    }

    [Fact]
    public void A_tracker_that_has_strayed_is_put_back_by_the_detector()
    {
        using var rig = new SceneHarness(every: 5);
        Thing thing = rig.Add(50);
        rig.Tracker.Answer = (truth, predicted) => truth with { Box = predicted with { X = predicted.X + 1 } };

        rig.Play(10.1);

        Assert.Equal(1, rig.Only.Id);
        Assert.InRange(rig.Only.Box.IoU(thing.Box), 0.6, 1);
    }

    [Fact]
    public void A_vehicle_that_is_called_both_car_and_truck_is_one_track_of_its_usual_class()
    {
        using var rig = new SceneHarness();
        rig.Add(50);
        int looks = 0;
        rig.Detector.Answer = things => ++looks % 4 == 0
            ? [new(things[0].Box, 0.9f, "truck")]
            : [new(things[0].Box, 1, "car"), new(things[0].Box with { X = 51 }, 0.96f, "truck")];

        rig.Step(20);

        Assert.All(rig.History, tracks => Assert.Equal((1, "car"), (Assert.Single(tracks).Id, tracks[0].Class)));
    }

    [Fact]
    public void Two_people_who_always_overlap_are_both_followed_in_the_end()
    {
        using var rig = new SceneHarness();
        rig.Add(50, speedX: 10).Score = 0.8f;
        rig.Add(60, speedX: 10, shade: 40).Score = 0.7f;

        rig.Play(4);

        Assert.Equal([1, 2], rig.ConfirmedIds);
    }

    [Fact]
    public void One_box_round_two_people_who_meet_is_not_a_third_person()
    {
        using var rig = new SceneHarness();
        rig.Add(100, y: 60, shade: 30);
        rig.Add(125, y: 100, shade: 230);
        rig.Play(2);

        rig.Detector.Answer = _ => [new(new Box(100, 60, 45, 80), 1, "person")];
        rig.Play(0.5);

        Assert.Equal([1, 2], rig.ConfirmedIds);
    }

    [Fact]
    public void Other_classes_and_masked_places_start_no_tracks()
    {
        using var rig = new SceneHarness();
        rig.Change(s => s with { Detection = s.Detection! with { Classes = ["PERSON"] } });
        rig.Scene.Ignore = (detection, width, _) => detection.Box.X > width / 2;
        rig.Add(50);
        rig.Add(100).Class = "car";
        rig.Add(250);

        rig.Step();

        Assert.Equal(50, rig.Only.Box.X);
    }

    [Fact]
    public void At_the_cap_the_surest_detections_get_the_places()
    {
        using var rig = new SceneHarness();
        rig.Change(s => s with { Tracking = new() { MaxTracks = 2 } });
        (rig.Add(20).Score, rig.Add(100).Score, rig.Add(180).Score) = (0.9f, 0.5f, 1);

        rig.Step(5);

        Assert.Equal([180, 20], rig.Tracks.Select(track => MathF.Round(track.Box.X)));
    }

    [Theory]
    [InlineData(true, 0)]
    [InlineData(false, -100)]
    public void A_break_ends_detected_tracks_where_they_were_and_the_detector_looks_at_once(bool flagged, int jumpSeconds)
    {
        using var rig = new SceneHarness(every: 10);
        Thing thing = rig.Add(50);
        rig.Step(3);

        thing.Box = thing.Box with { X = 200 };
        rig.World.Time += TimeSpan.FromSeconds(jumpSeconds);
        rig.Step(afterBreak: flagged);

        Assert.Equal(
            [(1, TrackState.Ended, 50), (2, TrackState.Active, 200)],
            rig.Tracks.Select(t => (t.Id, t.State, MathF.Round(t.Box.X))));
    }

    [Fact]
    public void Ending_all_reports_the_confirmed_tracks_only_and_only_there()
    {
        using var rig = new SceneHarness();
        rig.Add(50);
        rig.Add(150).Score = 0.5f;
        rig.Step();

        TrackSnapshot ended = Assert.Single(rig.Scene.EndAll());
        rig.Step();

        Assert.Equal((1, TrackState.Ended), (ended.Id, ended.State));
        Assert.Equal([3, 4], rig.Tracks.Select(track => track.Id));
    }
}
