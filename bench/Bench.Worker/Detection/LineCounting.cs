using System.Diagnostics;
using Pipeline.Testing;

namespace Bench.Worker.Detection;

/// <summary>
/// Cameras that all play PETS09 at 640x480 and 10 fps under <c>serve</c>, sharing YOLOX-nano, and count one line.
/// </summary>
internal static class LineCounting
{
    public const int Required = 32;

    // The labels cross this line that often, by the same rule.
    private const int Crossings = 28;
    private const int Tolerance = 3;
    private const int Frames = 795;

    public static async Task RunAsync(int[] counts, Targets targets)
    {
        using var folder = new ScratchFolder();
        ChildProcess.Run(
            "ffmpeg", "-v", "error", "-r", "10", "-i", RealData.Require($"{ModelScenes.Pets}/video.mp4"), "-vf", "scale=640:480",
            "-preset", "veryfast", "-profile:v", "main", "-b:v", "600k", "-g", "20", "-bf", "0",
            folder["pets.mp4"]).EnsureSuccess();
        Console.WriteLine(
            "| Cameras | Crossings: least, mean, most | Frames lost | Not ready | "
                + "Time in the model | Cores: worker | Cores: FFmpeg |");
        Console.WriteLine("|--:|--:|--:|--:|--:|--:|--:|");
        foreach (int count in counts)
        {
            await MeasureAsync(folder["pets.mp4"], count, targets);
        }

        Console.WriteLine();
    }

    private static async Task MeasureAsync(string video, int count, Targets targets)
    {
        using var folder = new ScratchFolder();
        string camera = $"{{ source: '{video}', detector: {{ name: onnx, model: '{ModelScenes.Model}', classes: [person] }}, "
            + "lines: { middle: { from: [0.5, 0.2], to: [0.5, 0.9] } } }";
        using var worker = await WorkerProcess.Serve(
            folder, "cameras:\n" + string.Concat(Enumerable.Range(0, count).Select(i => $"  c{i}: {camera}\n")));
        await Task.Delay(TimeSpan.FromSeconds(20));
        int[] decoders = worker.Children();
        MetricsPage before = await worker.Metrics();
        (Usage ownBefore, Usage ffmpegBefore) = (Usage.Of(worker.Process.Id), Usage.Of(decoders));
        var clock = Stopwatch.StartNew();
        await Task.Delay(TimeSpan.FromSeconds(50));
        (Usage own, Usage ffmpeg) = (Usage.Of(worker.Process.Id), Usage.Of(decoders));
        double seconds = clock.Elapsed.TotalSeconds;
        MetricsPage busy = await worker.Metrics(), end;
        do
        {
            await Task.Delay(TimeSpan.FromSeconds(12));
            end = await worker.Metrics();
        }
        while (end.Sum("cfltrack_camera_up") > 0 && clock.Elapsed.TotalSeconds < 180);

        double[] counted = [.. Enumerable.Range(0, count).Select(i => end.Sum("cfltrack_line_crossings_total", $"camera=c{i}"))];
        double lost = 1 - end.Sum("cfltrack_frames_total", "outcome=processed") / (count * Frames);
        double model = busy.Sum("cfltrack_stage_duration_seconds_sum", "stage=detect")
            - before.Sum("cfltrack_stage_duration_seconds_sum", "stage=detect");
        string spread = $"{counted.Min()}, {counted.Average():0.0}, {counted.Max()}";
        Console.WriteLine(
            $"| {count} | {spread} | {100 * lost:0.00}% | {count - busy.Sum("cfltrack_detector_up")} | {model / seconds:0.00} "
            + $"| {(own.CpuSeconds - ownBefore.CpuSeconds) / seconds:0.00} "
            + $"| {(ffmpeg.CpuSeconds - ffmpegBefore.CpuSeconds) / seconds:0.00} |");
        worker.Stop();
        if (count == Required)
        {
            bool holds = counted.All(crossings => Math.Abs(crossings - Crossings) <= Tolerance);
            targets.Add($"Crossings on {count} cameras: least, mean, most", spread, $"{Crossings}, to within {Tolerance}", holds);
            targets.Add("Their frames lost", $"{100 * lost:0.00}%", "under 1%", lost < 0.01);
        }
    }
}
