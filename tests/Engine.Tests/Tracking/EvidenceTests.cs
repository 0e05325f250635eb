using Pipeline.Engine.Options;
using Pipeline.Engine.Rules;
using Pipeline.Engine.Tracking;

namespace Engine.Tests.Tracking;

/// <summary>Which detections make a track, and what the rules make of its beginning.</summary>
public sealed class EvidenceTests
{
    [Fact]
    public void A_weak_detection_starts_no_track_but_continues_one_whose_score_then_shows_it()
    {
        using var rig = SceneHarness.WithModel();
        Thing walker = rig.Add(20, speedX: 30);
        walker.Score = 0.3f;
        rig.Play(2);
        Assert.Empty(rig.History.SelectMany(tracks => tracks));

        walker.Score = 0.9f;
        rig.Play(1);
        Assert.Equal(0.9f, rig.Only.Score!.Value, 0.001);
        walker.Score = 0.3f;
        rig.Play(10);

        Assert.Equal((1, TrackState.Active), (rig.Only.Id, rig.Only.State));
        Assert.InRange(rig.Only.Score!.Value, 0.3, 0.5);
    }

    [Theory]
    [InlineData(true, 1)]
    [InlineData(true, 25)]
    [InlineData(false, 1)]
    [InlineData(false, 25)]
    public void What_never_moves_and_never_scores_well_is_no_object_but_someone_standing_still_is(bool isModel, double fps)
    {
        using SceneHarness rig = isModel ? SceneHarness.WithModel(320, 240) : new SceneHarness();
        var random = new Random(1);
        rig.World.Fps = fps;
        Thing signpost = rig.Add(50), person = rig.Add(200);

        for (int i = 0; i < 60 * fps; i++)
        {
            signpost.Score = 0.42f + 0.16f * random.NextSingle();
            person.Score = 0.62f + 0.16f * random.NextSingle();
            rig.Step();
        }

        Assert.Equal(200, Assert.Single(rig.Tracks, track => track.State == TrackState.Active).Box.X, 1.0);
        Assert.Single(rig.ConfirmedIds);
    }

    [Theory]
    [InlineData(0.9f, 0)]
    [InlineData(0.55f, 30)]
    public void What_was_taken_for_clutter_becomes_an_object_when_it_scores_well_or_moves(float score, float speed)
    {
        using var rig = SceneHarness.WithModel(320, 240);
        Thing sitter = rig.Add(50);
        sitter.Score = 0.52f;
        rig.Play(15);
        Assert.Empty(rig.ConfirmedIds);

        (sitter.Score, sitter.SpeedX) = (score, speed);
        rig.Play(speed > 0 ? 3 : 11);

        Assert.Equal(TrackState.Active, rig.Only.State);
    }

    [Fact]
    public void A_detection_that_only_ever_scores_next_to_nothing_is_never_confirmed()
    {
        using var rig = new SceneHarness();
        rig.World.Fps = 1;
        rig.Add(20, speedX: 1).Score = 0.1f;

        rig.Play(250);

        Assert.Empty(rig.ConfirmedIds);
    }

    [Theory]
    [InlineData(200)]
    [InlineData(30)]
    public void A_walker_who_vanishes_at_a_signpost_leaves_no_track_on_it_and_one_who_sits_down_stays(byte signpostShade)
    {
        using var rig = SceneHarness.WithModel(320, 240);
        rig.Add(200, 20, shade: signpostShade).Score = 0.35f;
        Thing walker = rig.Add(20, 20, speedX: 30), sitter = rig.Add(20, 150, speedX: 30);
        rig.Play(6);

        walker.Visible = false;
        (sitter.SpeedX, sitter.Score) = (0, 0.35f);
        rig.Play(30);

        Assert.Equal(150, rig.Only.Box.Y, 2.0);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_fast_car_with_a_modest_score_is_confirmed_while_it_is_in_view_also_behind_a_gate(bool isGated)
    {
        using var rig = SceneHarness.WithModel();
        int sightings = 0;
        var gate = new FakeDetectors(rig.World, "gate")
        {
            Answer = things => things.Length > 0 && ++sightings > 1 ? [new Detection(things[0].Box, 1, "motion")] : [],
        };
        rig.Change(s => s with { Detection = s.Detection! with { Gate = isGated ? gate.Configured() : null } });
        rig.Play(2);
        rig.World.Things.Add(new Thing(new Box(-50, 200, 150, 60)) { Class = "car", Score = 0.52f, SpeedX = 550 });

        rig.Play(0.6);

        Assert.Equal(TrackState.Active, rig.Only.State);
    }

    [Fact]
    public void A_detector_that_learns_the_scene_gets_regular_frames_and_one_detection_of_it_confirms_nothing()
    {
        using var rig = new SceneHarness();
        rig.Detector.IsLearning = true;
        rig.Change(s => s with { Detection = s.Detection! with { Every = Cadence.Auto } });
        rig.Play(2);
        Assert.Equal([0, 5, 10, 15], rig.Detector.Looks);

        Thing fragment = rig.Add(50);
        rig.Add(200, speedX: 30);
        rig.Step();
        fragment.Visible = false;
        rig.Play(1);

        Assert.Equal([2], rig.ConfirmedIds);
    }

    [Fact]
    public void Each_class_can_have_its_own_threshold_in_any_letter_case()
    {
        using var rig = SceneHarness.WithModel();
        rig.Change(s => s with { Tracking = new() { StartScore = 0.7, StartScores = { ["Dog"] = 0.3 } } });
        foreach (var (i, (name, score)) in new[] { ("dog", 0.35f), ("dog", 0.25f), ("car", 0.65f), ("car", 0.75f) }.Index())
        {
            rig.World.Things.Add(new Thing(new Box(20, 20 + 100 * i, 40, 40)) { Class = name, Score = score, SpeedX = 30 });
        }

        rig.Play(6);

        Assert.Equal(
            [(0.35f, TrackState.Active), (0.75f, TrackState.Active)], rig.Tracks.Select(t => (t.Score!.Value, t.State)).Order());
    }

    [Theory]
    [InlineData(true, 2, 250)]
    [InlineData(true, 5, 500)]
    [InlineData(true, 30, 900)]
    [InlineData(false, 2, 250)]
    [InlineData(false, 5, 500)]
    [InlineData(false, 30, 900)]
    public void Each_fast_car_crosses_once_even_where_the_line_is_just_inside_the_picture(bool isModel, double fps, float speed)
    {
        using SceneHarness rig = isModel ? SceneHarness.WithModel() : new SceneHarness();
        rig.Change(s => s with { Detection = s.Detection! with { Every = Cadence.Auto } });
        (rig.World.Size, rig.World.Fps) = ((640, 480), fps);
        var rules = new SceneRules(new() { Lines = { ["near"] = new() { From = [0.25, 0], To = [0.25, 1] } } });
        List<RuleEvent> events = [];
        for (int car = 0; car < 4; car++)
        {
            rig.World.Things.Add(new Thing(new Box(-150, 200, 150, 60)) { Class = "car", Score = 0.7f, SpeedX = speed });
            for (int i = 0; i < 4 * fps; i++)
            {
                rig.Step();
                rules.Evaluate(rig.Frame, rig.Tracks, events);
                rig.World.Things[car].Visible = rig.World.Things[car].Box.X < 640;
            }
        }

        Assert.Equal(4, events.Count(happened => happened.Direction == CrossingDirections.Forward));
        Assert.Equal(4, events.Count(happened => happened.Type == EventTypes.TrackStarted));
    }
}
