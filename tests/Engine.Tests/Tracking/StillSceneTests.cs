using Pipeline.Engine.Tracking;

namespace Engine.Tests.Tracking;

public sealed class StillSceneTests
{
    [Fact]
    public void A_car_that_parks_stays_one_active_track_after_the_detector_forgets_it_and_when_it_leaves()
    {
        using var rig = new SceneHarness(every: 5);
        Thing car = Park(rig);

        car.Detectable = false;
        rig.Play(300);
        (car.Detectable, car.SpeedX) = (true, 30);
        rig.Play(2);

        Assert.All(rig.History, tracks => Assert.Equal((1, TrackState.Active), (Assert.Single(tracks).Id, tracks[0].State)));
    }

    [Fact]
    public void A_parked_car_ends_when_its_time_is_up()
    {
        using var rig = new SceneHarness(every: 5);
        rig.Change(s => s with { Tracking = new() { ParkedSeconds = 20 } });

        Park(rig).Detectable = false;
        rig.Play(19);
        Assert.Equal(TrackState.Active, rig.Only.State);
        rig.Play(10);

        Assert.Empty(rig.Tracks);
    }

    [Fact]
    public void A_parked_car_keeps_its_id_behind_a_bus_that_stops_for_long()
    {
        using var rig = new SceneHarness(every: 5);
        Thing car = Park(rig);
        var bus = new Thing(Box.FromCenter(car.Box.CenterX, car.Box.CenterY, 150, 100)) { Class = "truck", Shade = 30 };

        rig.World.Things.Add(bus);
        car.Visible = false;
        rig.Play(30);
        (car.Visible, bus.Visible) = (true, false);
        rig.Play(1);

        Assert.Equal((1, TrackState.Active), (rig.Tracks[0].Id, rig.Tracks[0].State));
        Assert.Equal([1, 2], rig.ConfirmedIds);
    }

    [Fact]
    public void A_bush_that_fooled_the_detector_for_a_while_is_kept_only_as_long_again()
    {
        using var rig = new SceneHarness();
        Thing bush = rig.Add(50);
        rig.Play(5);

        bush.Detectable = false;
        rig.Play(5 + rig.Settings.Tracking.HiddenSeconds + 1);

        Assert.Empty(rig.Tracks);
    }

    [Fact]
    public void A_tracker_stuck_on_the_background_does_not_count_as_parked()
    {
        using var rig = new SceneHarness();
        Thing thing = rig.Add(20, speedX: 30);
        rig.Play(4);

        (thing.SpeedX, thing.Detectable) = (0, false);
        rig.Play(rig.Settings.Tracking.HiddenSeconds + 2);

        Assert.Empty(rig.Tracks);
    }

    [Fact]
    public void Behind_a_closed_gate_the_detector_looks_only_now_and_then_and_tracks_stay()
    {
        using var rig = new SceneHarness();
        Gate(rig);
        rig.Add(50);

        rig.Play(25);

        Assert.Equal([0, 100, 200], rig.Detector.Looks);
        Assert.Equal(247, rig.TurnsGated.Count(gated => gated));
        Assert.All(rig.History, tracks => Assert.Equal(TrackState.Active, Assert.Single(tracks).State));
    }

    [Fact]
    public void The_detector_looks_while_the_gate_is_open_and_once_more()
    {
        using var rig = new SceneHarness();
        Gate(rig);
        Thing thing = rig.Add(50);
        rig.Step(5);

        thing.SpeedX = 10;
        rig.Step(2);
        thing.SpeedX = 0;
        rig.Step(5);

        Assert.Equal([0, 5, 6, 7], rig.Detector.Looks);
    }

    [Fact]
    public void A_closed_gate_does_not_leave_a_tentative_track_waiting()
    {
        using var rig = new SceneHarness();
        Gate(rig);
        rig.Add(50).Score = 0.6f;

        rig.Play(3);

        Assert.Equal(TrackState.Active, rig.Only.State);
        Assert.True(rig.TurnsGated[^1]);
    }

    [Fact]
    public void Motion_inside_a_mask_does_not_open_the_gate()
    {
        using var rig = new SceneHarness();
        Gate(rig);
        rig.Scene.Ignore = (_, _, _) => true;
        rig.Add(50, speedX: 10);

        rig.Play(2);

        Assert.Equal([0], rig.Detector.Looks);
    }

    private static Thing Park(SceneHarness rig)
    {
        Thing car = rig.Add(20, speedX: 30);
        rig.Play(3);
        car.SpeedX = 0;
        rig.Play(5);
        return car;
    }

    private static void Gate(SceneHarness rig)
    {
        var gate = new FakeDetectors(rig.World, "gate")
        {
            Answer = things =>
                [.. things.Where(thing => thing.SpeedX != 0).Select(thing => new Detection(thing.Box, 1, "motion"))],
        };
        rig.Change(s => s with { Detection = s.Detection! with { Gate = gate.Configured(), Classes = ["person"] } });
    }
}
