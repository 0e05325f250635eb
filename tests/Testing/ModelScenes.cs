using System.Globalization;
using System.Text.Json.Nodes;

namespace Pipeline.Testing;

/// <summary>What <c>eval</c> reports for one video, or the mean over several.</summary>
/// <param name="Milliseconds">The detector's time for each frame.</param>
/// <param name="Load">What the model was given for each frame, in inputs of its own size.</param>
public sealed record SceneScore(string Name, double Hota, double Mota, double Idf1, double Milliseconds, double Load)
{
    public static SceneScore Mean(IReadOnlyList<SceneScore> all) => new(
        "Mean", all.Average(s => s.Hota), all.Average(s => s.Mota), all.Average(s => s.Idf1),
        all.Average(s => s.Milliseconds), all.Average(s => s.Load));

    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Hota:0.0} / {Mota:0.0} / {Idf1:0.0}");
}

/// <summary>The nine labelled many-object videos of the data folder, scored with YOLOX-nano.</summary>
public static class ModelScenes
{
    public const string People = "person";
    public const string Vehicles = "car,truck,bus";
    public const string Pets = "mot/PETS09-S2L1";

    public static IReadOnlyList<(string Folder, string Classes)> All { get; } =
    [
        (Pets, People), ("mot/TUD-Campus", People), ("mot/TUD-Stadtmitte", People), ("scenes/ETH-Sunnyday", People),
        ("scenes/KITTI-0000", Vehicles), ("scenes/KITTI-0006", Vehicles), ("scenes/KITTI-0012", Vehicles),
        ("scenes/KITTI-0015", People), ("scenes/KITTI-0016", People),
    ];

    public static string Model => RealData.Require("models/yolox_nano.onnx");

    /// <param name="arguments">More for <c>eval</c>, such as <c>--every auto</c>.</param>
    public static List<SceneScore> Evaluate(params string[] arguments) => Evaluate(RealData.Require, arguments);

    /// <param name="locate">Gives the folder to score in place of one of <see cref="All"/>.</param>
    public static List<SceneScore> Evaluate(Func<string, string> locate, params string[] arguments)
    {
        List<SceneScore> scores = [];
        foreach (var group in All.GroupBy(scene => scene.Classes))
        {
            using var links = new ScratchFolder();
            foreach (var (folder, _) in group)
            {
                Directory.CreateSymbolicLink(links[Path.GetFileName(folder)], locate(folder));
            }

            scores.AddRange(EvaluateFolder(links.Root, group.Key, arguments));
        }

        return [.. All.Select(scene => scores.Single(score => score.Name == Path.GetFileName(scene.Folder)))];
    }

    public static List<SceneScore> EvaluateFolder(string folder, string classes, params string[] arguments)
    {
        using var eval = new ChildProcess(
            Checkout.Executable, ["eval", folder, "--model", Model, "--classes", classes, "--json", .. arguments]);
        return
        [
            .. from scores in JsonNode.Parse(eval.Wait(900).EnsureSuccess().Output)!["trackers"]![0]!["sequences"]!.AsArray()
               select new SceneScore(
                   (string)scores["name"]!, (double)scores["hota"]!, (double)scores["mota"]!, (double)scores["idf1"]!,
                   (double)scores["detector_ms"]!, (double)scores["detector_load"]!),
        ];
    }

    /// <summary>Writes a copy of a sequence, with its video through an FFmpeg filter and its labels changed to match.</summary>
    /// <param name="change">Takes a row's frame, id, x, y, w and h, and changes them or returns null to drop the row.</param>
    public static string Copy(string scene, string into, string filter, Func<double[], double[]?> change)
    {
        string from = RealData.Require(scene), video = Path.Combine(from, "video.mp4");
        Directory.CreateDirectory(Path.Combine(into, "gt"));
        string[] input = File.Exists(video) ? ["-i", video] : ["-framerate", "25", "-i", Path.Combine(from, "img1/%06d.jpg")];
        ChildProcess.Run("ffmpeg", [
            "-v", "error", .. input, "-vf", filter, "-fps_mode", "passthrough", "-pix_fmt", "yuv420p", "-preset", "ultrafast",
            "-crf", "18", "-colorspace", "bt470bg", Path.Combine(into, "video.mp4")]).EnsureSuccess();
        foreach (string labels in Directory.GetFiles(Path.Combine(from, "gt")))
        {
            File.WriteAllLines(
                Path.Combine(into, "gt", Path.GetFileName(labels)),
                from line in File.ReadLines(labels)
                let row = change([.. line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))])
                where row is not null
                select string.Join(',', row.Select(cell => cell.ToString(CultureInfo.InvariantCulture))));
        }

        return into;
    }

    /// <summary>PETS09's first frames, on their own or as a small part of a 1080p picture.</summary>
    public static string CopyPets(string into, int frames, bool inLargeFrame)
    {
        var (x, y) = inLargeFrame ? (900, 300) : (0, 0);
        return Copy(
            Pets,
            into,
            $"trim=end_frame={frames}" + (inLargeFrame ? $",pad=1920:1080:{x}:{y}:0x607050" : ""),
            row => row[0] > frames ? null : [row[0], row[1], row[2] + x, row[3] + y, .. row[4..]]);
    }
}
