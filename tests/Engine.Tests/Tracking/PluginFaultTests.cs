using Pipeline.Engine.Detectors;
using Pipeline.Engine.Plugins;
using Pipeline.Engine.Tracking;

namespace Engine.Tests.Tracking;

public sealed class PluginFaultTests
{
    private static readonly Box Sound = new(50, 100, 20, 40);

    private static readonly Dictionary<string, Box> AbsurdBoxes = new()
    {
        ["NaN"] = Sound with { X = float.NaN },
        ["endless"] = Sound with { Height = float.PositiveInfinity },
        ["inside out"] = Sound with { Width = -20 },
        ["vast"] = Sound with { Width = 1e7f },
        ["far away"] = Sound with { Y = -1e7f },
    };

    public static TheoryData<string> TrackerFaults => [.. AbsurdBoxes.Keys, "confidence", "status", "Locate", "Learn"];

    public static TheoryData<string> DetectorFaults => [.. AbsurdBoxes.Keys, "score", "class", "null", "throws"];

    [Theory]
    [MemberData(nameof(TrackerFaults))]
    public void Inline_a_broken_tracker_stops_the_run_by_name(string fault)
    {
        using var rig = new SceneHarness(every: null);
        rig.Follow(rig.Add(50));
        Break(rig.Tracker, fault);

        Assert.StartsWith("The tracker \"fake\" ", Assert.Throws<PluginFaultException>(() => rig.Step()).Message);
    }

    [Theory]
    [MemberData(nameof(DetectorFaults))]
    public void Inline_a_broken_detector_stops_the_run_by_name(string fault)
    {
        using var rig = new SceneHarness();
        Break(rig.Detector, fault);

        Assert.StartsWith("The detector \"eyes\" ", Assert.Throws<PluginFaultException>(() => rig.Step()).Message);
    }

    [Theory]
    [MemberData(nameof(TrackerFaults))]
    [InlineData("Start")]
    public void On_a_camera_a_broken_tracker_is_restarted_ever_more_slowly_and_the_tracks_survive(string fault)
    {
        using var rig = new SceneHarness(every: 2, DetectionMode.Background);
        rig.World.Fps = 5;
        Break(rig.Tracker, fault);
        rig.Follow(rig.Add(50));
        rig.Add(150);

        rig.Play(20);
        Assert.InRange(rig.Faults.Count, 2 * 4, 2 * 7);
        Assert.All(rig.Faults, error => Assert.Equal(("tracker", "fake"), (error.Kind, error.Plugin)));
        (rig.Tracker.FailIn, rig.Tracker.Answer) = (null, (truth, _) => truth);
        rig.Play(20);

        Assert.Equal([(1, TrackState.Active), (2, TrackState.Active)], rig.Tracks.Select(track => (track.Id, track.State)));
        Assert.Equal(2, rig.Tracker.Alive);
        Assert.All(
            rig.History.SelectMany(all => all), track => Assert.True(track.Box.IsValid && float.IsFinite(track.Confidence)));
    }

    [Theory]
    [MemberData(nameof(DetectorFaults))]
    public void On_a_camera_a_broken_detector_is_restarted_ever_more_slowly_and_counts_no_misses(string fault)
    {
        using var rig = new SceneHarness(every: 1, DetectionMode.Background);
        rig.World.Fps = 2;
        rig.Add(50, speedX: 5);
        rig.Play(1);
        var sound = rig.Detector.Answer;

        Break(rig.Detector, fault);
        rig.Play(20);
        Assert.InRange(rig.Faults.Count, 4, 7);
        rig.Detector.Answer = sound;
        rig.Add(250);
        rig.Play(20);

        Assert.Equal([1, 2], rig.Tracks.Select(track => track.Id));
        Assert.Equal((rig.Faults.Count + 1, 1), (rig.Detector.Created, rig.Detector.Alive));
    }

    [Fact]
    public void On_a_camera_a_model_that_cannot_be_loaded_is_reported_and_tried_again()
    {
        using var rig = new SceneHarness(every: 1, DetectionMode.Background);
        rig.Add(50);
        rig.Detector.FailToCreate = new InputException("No such model.");

        rig.Play(0.3);
        rig.Detector.FailToCreate = null;
        rig.Play(1);

        Assert.Equal("The detector \"eyes\" cannot run: No such model.", Assert.Single(rig.Faults).Message);
        Assert.Equal(TrackState.Active, rig.Only.State);
    }

    [Theory]
    [InlineData("Inspect")]
    [InlineData("Dispose")]
    public void On_a_camera_a_fault_outside_tracking_is_contained_too(string method)
    {
        using var rig = new SceneHarness(every: null, DetectionMode.Background);
        long id = rig.Follow(rig.Add(50));
        rig.Tracker.FailIn = method;

        rig.Scene.Inspect(id);
        rig.Scene.End(id);

        Assert.EndsWith($"{method} broke", Assert.Single(rig.Faults).Message);
    }

    [Fact]
    public void Specks_and_boxes_just_beyond_the_edge_are_left_out_without_a_fault()
    {
        using var rig = new SceneHarness();
        rig.Detector.Answer = _ =>
            [new(Sound with { Width = 0 }, 1, "car"), new(Sound with { X = 330 }, 1, "car"), new(Sound, 1.5f, "person")];

        rig.Step();

        Assert.Equal("person", rig.Only.Class);
    }

    [Fact]
    public void A_misspelt_class_is_refused_with_the_nearest_one()
    {
        using var rig = new SceneHarness();

        var error = Assert.Throws<InputException>(() => new SceneTracker(
            rig.Settings with { Detection = rig.Settings.Detection! with { Classes = ["Car", "persn"] } },
            DetectionMode.Inline, rig, nextTrackId: () => 1));

        Assert.Equal("The detector \"eyes\" has no class \"persn\". Did you mean \"person\"?", error.Message);
        Assert.Equal(0, rig.Detector.Alive);
    }

    [Fact]
    public void A_start_score_for_a_misspelt_class_is_refused()
    {
        using var rig = new SceneHarness();
        rig.Change(s => s with { Tracking = new() { StartScores = { ["cars"] = 0.4 } } });

        Assert.Contains("no class \"cars\"", Assert.Throws<InputException>(() => rig.Step()).Message);
    }

    private static void Break(FakeTrackers tracker, string fault)
    {
        tracker.FailIn = fault;
        tracker.Answer = (truth, _) => new Sighting(
            AbsurdBoxes.GetValueOrDefault(fault, truth.Box),
            fault == "confidence" ? float.NaN : 1,
            fault == "status" ? (SightingStatus)7 : SightingStatus.Found);
    }

    private static void Break(FakeDetectors detector, string fault) => detector.Answer = _ => fault switch
    {
        "null" => null!,
        "throws" => throw new InvalidOperationException("Broke."),
        "score" => [new Detection(Sound, float.NaN, "car")],
        "class" => [new Detection(Sound, 1, null!)],
        _ => [new Detection(AbsurdBoxes[fault], 1, "car")],
    };
}
