using Pipeline.Engine.Detectors;
using Pipeline.Engine.Detectors.Running;
using Pipeline.Engine.Video;

namespace Engine.Tests.Tracking;

public sealed class BackgroundDetectionTests
{
    [Fact]
    public void A_slow_detector_holds_nothing_up_and_has_one_question_at_a_time()
    {
        using var rig = new SceneHarness(every: 4, DetectionMode.Background);
        Thing thing = rig.Add(20, speedX: 30);
        rig.Detector.Hold(true);

        rig.Follow(thing);
        rig.Step(9);
        Assert.Equal(thing.Box, rig.Only.Box);
        Release(rig);
        rig.Play(0.4);

        // The missed turns become one, as soon as it is free; then it is back on its frames.
        Assert.Equal([0, 10, 12], rig.Detector.Looks);
    }

    [Fact]
    public void A_track_from_a_late_answer_starts_on_the_frame_that_was_seen_and_catches_up()
    {
        using var rig = new SceneHarness(every: 1000, DetectionMode.Background);
        Thing thing = rig.Add(20, speedX: 50);
        rig.Detector.Hold(true);

        rig.Step(5);
        Release(rig);
        rig.Step();

        Assert.Equal((0, new Box(20, 100, 20, 40)), Assert.Single(rig.Tracker.Starts));
        Assert.InRange(rig.Only.Box.IoU(thing.Box), 0.8, 1);
    }

    [Fact]
    public void A_late_answer_is_matched_with_where_the_tracks_were_and_does_not_pull_them_back()
    {
        using var rig = new SceneHarness(every: 10, DetectionMode.Background);
        Thing leader = rig.Add(60, speedX: 50), follower = rig.Add(20, speedX: 50);
        rig.Play(1);
        rig.Detector.Hold(true);

        // By the time of the answer, the follower stands just where the leader was seen.
        rig.Step(8);
        Release(rig);
        rig.Step();

        Assert.Equal([1, 2], rig.Tracks.Select(track => track.Id));
        Assert.All(rig.Tracks.Zip([follower, leader]), pair => Assert.InRange(pair.First.Box.IoU(pair.Second.Box), 0.85, 1));
        Assert.Equal(2, rig.Drifts.Count(drift => drift.Overlap > 0.85));
    }

    [Fact]
    public void An_answer_from_before_a_break_is_dropped()
    {
        using var rig = new SceneHarness(every: 1000, DetectionMode.Background);
        Thing thing = rig.Add(20);
        rig.Detector.Hold(true);
        rig.Step();

        thing.Visible = false;
        rig.Step(afterBreak: true);
        Release(rig);
        rig.Play(1);

        Assert.Empty(rig.Tracker.Starts);
        Assert.Equal([0, 2], rig.Detector.Looks);
    }

    [Fact]
    public async Task A_detector_that_hangs_is_replaced_until_too_many_are_stuck_and_again_when_they_return()
    {
        using var rig = new SceneHarness(every: 1, DetectionMode.Background);
        rig.Add(50);
        rig.Detector.Hold(true);

        for (int i = 0; i < 20; i++)
        {
            rig.Step();
            rig.Clock.Advance(TimeSpan.FromSeconds(31));
        }

        await Eventually.True(() => rig.Detector.Looks.Length >= BackgroundRunner.MaxAbandonedThreads);
        Assert.Equal(BackgroundRunner.MaxAbandonedThreads, rig.Faults.Count);
        Assert.Equal(BackgroundRunner.MaxAbandonedThreads, rig.Detector.Created);
        Assert.All(rig.Faults, fault => Assert.StartsWith("The detector \"eyes\" gave no answer in 30 s.", fault.Message));
        rig.Detector.Hold(false);
        await Eventually.True(() =>
        {
            rig.Step();
            return rig.Tracks.Length == 1 && rig.Detector.Alive == 1;
        });
    }

    [Fact]
    public void Timestamps_that_race_ahead_do_not_make_a_detector_count_as_hung()
    {
        using var rig = new SceneHarness(every: 1, DetectionMode.Background);
        rig.World.Fps = 0.01;
        rig.Detector.Hold(true);

        rig.Step(10);

        Assert.Empty(rig.Faults);
    }

    [Fact]
    public async Task Disposing_does_not_wait_and_the_detector_keeps_its_frame_until_it_is_done()
    {
        using var rig = new SceneHarness(every: 1, DetectionMode.Background);
        rig.Detector.Hold(true);
        PooledFrame frame = rig.Capture();
        rig.Process();
        await Eventually.True(() => rig.Detector.Looks.Length == 1);

        frame.Dispose();
        rig.Scene.Dispose();
        frame.Retain().Dispose();
        rig.Detector.Hold(false);

        await Eventually.True(() => rig.Detector.Alive == 0);
        Assert.Throws<ObjectDisposedException>(frame.Retain);
    }

    private static void Release(SceneHarness rig)
    {
        rig.Detector.Hold(false);
        rig.AwaitDetector();
    }
}
