using System.Globalization;
using System.Text.Json.Nodes;
using Pipeline.Engine.Detectors;
using Pipeline.Engine.Plugins;
using Pipeline.Engine.Tracking;
using Pipeline.Engine.Video;
using Pipeline.Evaluation.Scores;
using Pipeline.Text;

namespace Accuracy.Tests;

public sealed class ManyObjectsGateTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(1, 68, 72)]
    [InlineData(5, 60, 66)]
    [InlineData(10, 55, 63)]
    public void The_default_tracker_holds_its_mean_scores_between_detections(int every, double leastMota, double leastIdf1)
    {
        string[] arguments = ["eval", RealData.Require("mot"), "--every", every.ToString(CultureInfo.InvariantCulture), "--json"];
        string json = ChildProcess.Cfltrack(arguments).EnsureSuccess().Output;

        JsonNode scores = JsonNode.Parse(json)!["trackers"]![0]!;
        output.WriteLine($"MOTA {scores["mota"]}, IDF1 {scores["idf1"]}");
        Assert.InRange((double)scores["mota"]!, leastMota, 100);
        Assert.InRange((double)scores["idf1"]!, leastIdf1, 100);
    }

    [Fact]
    public void The_score_without_labels_ranks_three_trackers_as_the_labels_do()
    {
        string clip = RealData.Require("mot/PETS09-S2L1");
        var catalog = PluginCatalog.Load(Checkout.Plugins);
        var detector = catalog.Configure<DetectorFactory>("file", [new("path", Path.Combine(clip, "det/det.txt"))]);
        string[] names = ["cflb-hog", "mosse", "kalman"];

        // Each tracker is active once, with the next as its challenger, so every pair meets.
        Trial[] trials = [.. names.Select((name, i) => new Trial(new SceneSettings
        {
            Tracker = catalog.Configure<TrackerFactory>(name),
            Challenger = catalog.Configure<TrackerFactory>(names[(i + 1) % names.Length]),
            Detection = new DetectionSettings { Detector = detector, Every = 5 },
        }))];
        Play(Path.Combine(clip, "video.mp4"), trials);

        IReadOnlyList<MotRow> truth = MotFile.Read(Path.Combine(clip, "gt/gt.txt"));
        MotScore[] labeled = [.. trials.Select(trial => MotScore.Of(truth, trial.Rows))];
        foreach (var (i, trial) in trials.Index())
        {
            output.WriteLine($"{names[i]}: MOTA {labeled[i].Mota:F1}, IDF1 {labeled[i].Idf1:F1}, HOTA {labeled[i].Hota:F1}; "
                + $"score {trial.Score(TrackerRole.Active):F3}, its challenger's {trial.Score(TrackerRole.Challenger):F3}");
        }

        string[] Ranked(Func<int, double> score) => [.. names.Index().OrderBy(n => -score(n.Index)).Select(n => n.Item)];
        Assert.Equal(Ranked(i => labeled[i].Mota), Ranked(i => trials[i].Score(TrackerRole.Active)));
        Assert.All(trials, (trial, i) => Assert.Equal(
            labeled[i].Mota > labeled[(i + 1) % names.Length].Mota,
            trial.Score(TrackerRole.Active) > trial.Score(TrackerRole.Challenger)));
    }

    private static void Play(string video, Trial[] trials)
    {
        using var reader = VideoReader.Open(new VideoSource { Location = video }, CancellationToken.None);
        while (reader.Read() is { } frame)
        {
            using (frame)
            {
                Array.ForEach(trials, trial => trial.Process(frame));
            }
        }

        Array.ForEach(trials, trial => trial.Dispose());
    }

    private sealed class Trial : ITrackingObserver, IDisposable
    {
        private readonly SceneTracker _scene;
        private readonly List<(TrackerRole Role, float Overlap)> _overlaps = [];
        private long _lastId;

        public Trial(SceneSettings settings) => _scene = new SceneTracker(settings, DetectionMode.Inline, this, () => ++_lastId);

        public List<MotRow> Rows { get; } = [];

        public double Score(TrackerRole role) => _overlaps.Where(seen => seen.Role == role).Average(seen => seen.Overlap);

        public void Process(PooledFrame frame) => Rows.AddRange(_scene.Process(frame)
            .Where(track => track.State == TrackState.Active)
            .Select(track => new MotRow(frame.Frame.Index, track.Id, track.Box, 1)));

        public void Drifted(TrackerLabel tracker, float centerError, float iou) => _overlaps.Add((tracker.Role, iou));

        public void TrackLost(TrackerLabel tracker) => _overlaps.Add((tracker.Role, 0));

        public void Dispose() => _scene.Dispose();
    }
}
