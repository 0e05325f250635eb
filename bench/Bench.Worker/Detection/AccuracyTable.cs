using System.Diagnostics;
using Pipeline.Abstractions;
using Pipeline.Engine.Batch;
using Pipeline.Engine.Detectors;
using Pipeline.Engine.Options;
using Pipeline.Engine.Plugins;
using Pipeline.Engine.Tracking;
using Pipeline.Engine.Video;
using Pipeline.Evaluation.DataSets;
using Pipeline.Evaluation.Reports;
using Pipeline.Evaluation.Scores;
using Pipeline.Testing;
using Pipeline.Text;

namespace Bench.Worker.Detection;

/// <summary>Accuracy with YOLOX-nano on files, and the model's time over that of its whole input on every frame.</summary>
internal sealed class AccuracyTable(Targets targets)
{
    private const int PetsFrames = 795;

    private static readonly PluginCatalog Plugins = PluginCatalog.Load(Checkout.Plugins);

    private readonly Configured<DetectorFactory> _model =
        Plugins.Configure<DetectorFactory>("onnx", [new("model", ModelScenes.Model)]);

    /// <param name="plot">Where to write accuracy against model time, as SVG.</param>
    public void Run(string plot)
    {
        double before = PlainMilliseconds();
        var runs =
            ((string[])["auto", "1", "3", "10"]).ToDictionary(every => every, every => ModelScenes.Evaluate("--every", every));
        double plain = (before + PlainMilliseconds()) / 2;
        List<SceneScore> peer = [.. ModelScenes.All.Select(scene => ByteTrack(scene.Folder, plain))];
        List<SceneScore>[] columns = [peer, runs["auto"], runs["1"]];
        Console.WriteLine(
            "| Video | ByteTrack | `auto` | Its model time | Every frame | Its model time |\n|---|--:|--:|--:|--:|--:|");
        foreach (SceneScore[] row in Enumerable.Range(0, peer.Count).Select(i => columns.Select(c => c[i]).ToArray())
            .Append([.. columns.Select(SceneScore.Mean)]))
        {
            Console.WriteLine(
                $"| {row[0].Name} | {row[0]} | {row[1]} | {row[1].Milliseconds / plain:0.00} "
                + $"| {row[2]} | {row[2].Milliseconds / plain:0.00} |");
        }

        Console.WriteLine($"\nA model time of 1 is {plain:0.0} ms for each frame.\n");
        SceneScore auto = SceneScore.Mean(runs["auto"]), each = SceneScore.Mean(runs["1"]);
        targets.Add("`auto`: HOTA / MOTA / IDF1", $"{auto}", "44 / 45 / 60", auto is { Hota: >= 44, Mota: >= 45, Idf1: >= 60 });
        targets.Add("Its model time", $"{auto.Milliseconds / plain:0.00}", "at most 0.33", auto.Milliseconds <= plain / 3);
        targets.Add("Every frame", $"{each}", "50 / 55 / 67", each is { Hota: >= 50, Mota: >= 55, Idf1: >= 67 });
        AddFarAndEmpty(runs["auto"][0]);

        (double, double) Point(List<SceneScore> scores) =>
            (SceneScore.Mean(scores).Milliseconds / plain, SceneScore.Mean(scores).Hota);
        Series[] series =
        [
            new("cfltrack, every: auto", 0, [Point(runs["auto"])]),
            new("cfltrack, every: 10, 3 and 1", 1, [Point(runs["10"]), Point(runs["3"]), Point(runs["1"])]),
            new("ByteTrack, every frame", 2, [Point(peer)]),
        ];
        var chart = new Chart("", new("Model time, over 416x416 on every frame", 0), new("Mean HOTA", 35, 60), series)
        {
            ShowsPoints = true,
        };
        File.WriteAllText(plot, chart.ToSvgWithLegend());
    }

    /// <summary>Its authors' code on the same model's output for every frame, from the tracks in the data folder.</summary>
    private static SceneScore ByteTrack(string folder, double milliseconds)
    {
        MotSequence sequence = DataSet.Load(RealData.Require(folder)).Scenes[0];
        var score = MotScore.Of(
            sequence.Truth, MotFile.Read(RealData.Require($"peers/bytetrack/{sequence.Name}.txt")), sequence.Unscored);
        return new SceneScore(sequence.Name, score.Hota, score.Mota, score.Idf1, milliseconds, 1);
    }

    private static void Play(string video, int frames, Action<PooledFrame> take)
    {
        using var reader = VideoReader.Open(new VideoSource { Location = video }, CancellationToken.None);
        for (int i = 0; i < frames && reader.Read() is { } frame; i++)
        {
            using (frame)
            {
                take(frame);
            }
        }
    }

    private void AddFarAndEmpty(SceneScore pets)
    {
        using var folder = new ScratchFolder();
        string far = ModelScenes.CopyPets(folder["far"], PetsFrames, inLargeFrame: true);
        double kept = ModelScenes.EvaluateFolder(far, ModelScenes.People, "--every", "auto")[0].Hota / pets.Hota;
        targets.Add("PETS09 in a 1080p frame: HOTA over its own", $"{kept:0.00}", "0.85", kept >= 0.85);

        // The median over time is the yard with nobody in it. It gets a sensor's noise, and lasts as long as the original.
        string busy = RealData.Require($"{ModelScenes.Pets}/video.mp4");
        ChildProcess.Run(
            "ffmpeg", "-v", "error", "-i", busy, "-vf",
            $"framestep=20,tmedian=radius=19,trim=end_frame=1,loop={PetsFrames - 1}:1,setpts=N/7/TB,noise=alls=5:allf=t",
            "-r", "7", "-preset", "ultrafast", folder["empty.mp4"]).EnsureSuccess();
        double share = AutoMilliseconds(folder["empty.mp4"]) / AutoMilliseconds(busy);
        targets.Add("Model time on the empty yard, over PETS09's", $"1/{1 / share:0}", "at most 1/10", share <= 0.1);
    }

    private double AutoMilliseconds(string video)
    {
        using var tracker = new MultiObjectFileTracker(new SceneSettings
        {
            Tracker = Plugins.Configure<TrackerFactory>(PluginCatalog.DefaultTracker),
            Detection = new DetectionSettings { Detector = _model, Every = Cadence.Auto, Classes = [ModelScenes.People] },
        });
        Play(video, int.MaxValue, frame => tracker.Process(frame));
        return tracker.Speed.DetectorMillisecondsPerFrame;
    }

    /// <summary>The median time for one frame, letterboxed into the model's own input.</summary>
    private double PlainMilliseconds()
    {
        IDetector detector = _model.Factory.Create(_model.Options);
        List<double> times = [];
        Play(RealData.Require($"{ModelScenes.Pets}/video.mp4"), 200, frame =>
        {
            long began = Stopwatch.GetTimestamp();
            detector.Detect(frame.Frame);
            times.Add(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
        });
        (detector as IDisposable)?.Dispose();
        return times.Order().ElementAt(times.Count / 2);
    }
}
