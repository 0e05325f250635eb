using Engine.Tests.Tracking;
using Pipeline.Engine.Options;
using Pipeline.Engine.Rules;
using Pipeline.Engine.Tracking;

namespace Engine.Tests.Detectors;

/// <summary>When and where the model runs.</summary>
public sealed class PlanningTests
{
    [Theory]
    [InlineData(32, null)]
    [InlineData(0, null)]
    [InlineData(32, 5)]
    [InlineData(0, 5)]
    public void A_far_walker_in_a_4K_picture_is_found_and_kept_by_a_model_of_any_or_fixed_size(int sizeStep, int? every)
    {
        using var rig = SceneHarness.WithModel(3840, 2160);
        rig.Model.Model = rig.Model.Model with { SizeStep = sizeStep };
        rig.Change(s => s with { Detection = s.Detection! with { Every = new Cadence(every) } });
        rig.Play(0.5);
        Thing walker = rig.Add(3000, 300, speedX: 40);

        rig.Play(3);

        Assert.Equal((1, TrackState.Active), (rig.Only.Id, rig.Only.State));
        Assert.InRange(rig.Only.Box.IoU(walker.Box), 0.8, 1);
    }

    [Theory]
    [InlineData(1242, 376)]
    [InlineData(360, 640)]
    [InlineData(33, 17)]
    public void The_first_frame_is_swept_whole_and_in_its_own_shape(int width, int height)
    {
        using var rig = SceneHarness.WithModel(width, height);

        rig.Step();

        var (_, region, scale) = Assert.Single(rig.Model.Calls);
        Assert.Equal(rig.Frame.Bounds, region);
        Assert.Equal(0, Math.IEEERemainder(Math.Min(width, height) * scale, 32), 0.01);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(10)]
    [InlineData(30)]
    public void A_crowd_stays_within_the_budget_and_an_empty_scene_costs_under_a_tenth_of_it(double fps)
    {
        using SceneHarness busy = SceneHarness.WithModel(), empty = SceneHarness.WithModel();
        busy.World.Fps = empty.World.Fps = fps;
        for (int i = 0; i < 24; i++)
        {
            busy.Add(20 + i % 4 * 70, 20 + i / 4 * 75, speedX: 15);
        }

        busy.Play(20);
        empty.Play(20);

        Assert.Equal(24, busy.ConfirmedIds.Length);
        Assert.InRange(busy.Model.CostSince(0), 10, 3 * 20 + 3);
        Assert.InRange(empty.Model.CostSince(0), 0.1, busy.Model.CostSince(0) / 10);
    }

    [Fact]
    public void An_unchanged_empty_scene_is_swept_in_each_rest_period_and_at_full_size_in_every_sixth()
    {
        using var rig = SceneHarness.WithModel();
        rig.World.Fps = 2;

        rig.Play(125);

        float full = rig.Model.Calls.ElementAt(6).Scale;
        Assert.Equal(Enumerable.Range(0, 13).Select(rest => 20L * rest), rig.Model.Calls.Select(call => (long)call.Frame));
        Assert.Equal([0, 6, 12], Enumerable.Range(0, 13).Where(rest => rig.Model.Calls.ElementAt(rest).Scale >= full));
    }

    [Fact]
    public void A_parked_object_is_checked_ever_more_seldom_and_a_newcomer_at_once()
    {
        using var rig = SceneHarness.WithModel();
        rig.Add(100);
        rig.Play(40);
        Assert.InRange(rig.Model.Calls.Count(call => call.Frame >= 200), 1, 5);

        rig.Add(400, speedX: 30);
        rig.Play(0.3);

        Assert.Equal([1, 2], rig.ConfirmedIds);
    }

    [Fact]
    public void Something_that_appears_without_any_motion_is_found_by_the_sweep()
    {
        using var rig = SceneHarness.WithModel(320, 240);
        Thing thing = rig.Add(100);
        thing.Detectable = false;
        rig.Play(2);
        thing.Detectable = true;

        rig.Play(rig.Settings.Tracking.GateRestSeconds);

        Assert.Single(rig.ConfirmedIds);
    }

    [Theory]
    [InlineData("fast")]
    [InlineData("unsure")]
    [InlineData("near a line")]
    public void A_track_is_detected_more_often_when_it_is(string trouble)
    {
        int Calls(string? kind)
        {
            using var rig = SceneHarness.WithModel(1280, 240);
            rig.Add(20, speedX: kind == "fast" ? 200 : 15);
            rig.Tracker.Answer = (truth, _) => kind == "unsure" ? truth with { Status = SightingStatus.Uncertain } : truth;
            LineSettings[] lines = kind == "near a line" ? [new() { From = [0, 0.6], To = [1, 0.6] }] : [];
            rig.Scene.IsNearLine = new CountingLines(lines).IsNear;
            rig.Play(5);
            return rig.Model.Calls.Where(call => call.Frame >= 20).DistinctBy(call => call.Frame).Count();
        }

        Assert.InRange(Calls(trouble), 1.5 * Calls(null), 30);
    }

    [Fact]
    public void A_track_is_not_missed_by_crops_of_other_places_or_by_a_sweep_too_coarse_for_it()
    {
        using var rig = SceneHarness.WithModel(1920, 1080);
        rig.Step();
        Thing still = rig.Add(100, speedX: 30);
        rig.Play(1);
        still.SpeedX = 0;
        rig.Add(600, 900, speedX: 100);

        rig.Play(8);

        Assert.All(rig.History[10..], tracks => Assert.Equal((1, TrackState.Active), (tracks[0].Id, tracks[0].State)));
        Assert.Empty(rig.Losses);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Crops_that_overlap_or_cut_through_objects_give_each_one_track_and_the_same_on_every_run(int seed)
    {
        using SceneHarness first = Play(), second = Play();

        Assert.Equal(first.World.Things.Count, first.ConfirmedIds.Length);
        Assert.Equal(first.History, second.History);

        SceneHarness Play()
        {
            var random = new Random(seed);
            var rig = SceneHarness.WithModel(1280, 720);
            for (int i = 0; i < 12; i++)
            {
                float height = random.Next(40, 150);
                rig.World.Things.Add(new Thing(new Box(50 + i % 4 * 200, 30 + i / 4 * 200, height / 2, height)) { SpeedX = 40 });
            }

            rig.Play(5);
            return rig;
        }
    }

    [Fact]
    public void Motion_inside_a_mask_costs_no_model_time()
    {
        using var rig = SceneHarness.WithModel();
        rig.Scene.Ignore = new IgnoreMasks([new() { Points = [[0, 0], [1, 0], [1, 0.5], [0, 0.5]] }]).Covers;
        rig.Add(20, speedX: 50);

        rig.Play(8);

        Assert.Single(rig.Model.Calls);
    }

    [Fact]
    public void A_detector_that_takes_only_whole_frames_rests_on_an_empty_scene_and_wakes_on_motion()
    {
        using var rig = new SceneHarness();
        rig.Change(s => s with { Detection = s.Detection! with { Every = Cadence.Auto } });
        rig.Play(8);
        Assert.Equal([0], rig.Detector.Looks);

        rig.Add(20, speedX: 30);
        rig.Step();

        Assert.Equal(TrackState.Active, rig.Only.State);
    }

    [Theory]
    [InlineData(0.1, 1)]
    [InlineData(0.45, 5)]
    public void A_delay_holds_answers_back_by_video_time_and_the_detector_is_busy_meanwhile(double seconds, int frames)
    {
        using var rig = new SceneHarness();
        rig.Change(s => s with { Detection = s.Detection! with { DelaySeconds = seconds } });
        rig.Add(20, speedX: 30);

        rig.Step(2 * frames + 1);

        Assert.Equal(frames, rig.History.FindIndex(tracks => tracks.Length > 0));
        Assert.Equal([0, frames, 2 * frames], rig.Detector.Looks);
    }
}
