using System.Diagnostics;
using Pipeline.Testing;

namespace Bench.Worker;

/// <summary>
/// How many live cameras the worker holds with <c>motion</c> and <c>cflb-hog</c>. The RTSP server shares its cores.
/// </summary>
internal static class Capacity
{
    private const int Required = 32;
    private const int Step = 16;
    private const double MostDropped = 0.01;

    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(12);
    private static readonly TimeSpan Measured = TimeSpan.FromSeconds(24);

    public static async Task<bool> RunAsync(int[] counts)
    {
        using var folder = new ScratchFolder();
        using var server = await new RtspCamera(BusyPlaza.Write(folder)).Start();
        PrintHeader();
        bool held = true;
        foreach (int count in counts.Length > 0 ? counts : [3, Required])
        {
            held &= await HoldsAsync(server, count);
        }

        if (counts.Length == 0 && held)
        {
            int most = Required;
            while (await HoldsAsync(server, most + Step))
            {
                most += Step;
            }

            most += await HoldsAsync(server, most + Step / 2) ? Step / 2 : 0;
            Console.WriteLine(
                $"\nThe most cameras that hold, in steps of {Step / 2}: {most}, on {Environment.ProcessorCount} cores.");
        }

        return held;
    }

    /// <summary>The CPU time of the worker and its decoders, over that of the decoders alone.</summary>
    public static async Task<double> CostOverFfmpegAsync()
    {
        using var folder = new ScratchFolder();
        using var server = await new RtspCamera(BusyPlaza.Write(folder)).Start();
        PrintHeader();
        return (await MeasureAsync(server, Required)).Cost;
    }

    public static string Config(RtspCamera server, int count, bool clips = false)
    {
        string camera = $"{{ source: '{server.Url}', tracker: cflb-hog, detector: {{ name: motion, every: 5 }}, "
            + $"clips: {clips}, {BusyPlaza.Rules} }}";
        return "cameras:\n" + string.Concat(Enumerable.Range(0, count).Select(i => $"  c{i}: {camera}\n"));
    }

    private static void PrintHeader()
    {
        Console.WriteLine(
            "| Cameras | Tracks each | Frames lost | Cores: worker | Cores: FFmpeg | Cost over FFmpeg alone | MB: "
                + "worker | MB: FFmpeg |");
        Console.WriteLine("|--:|--:|--:|--:|--:|--:|--:|--:|");
    }

    private static async Task<bool> HoldsAsync(RtspCamera server, int count) =>
        (await MeasureAsync(server, count)).Lost < MostDropped;

    private static async Task<(double Lost, double Cost)> MeasureAsync(RtspCamera server, int count)
    {
        using var folder = new ScratchFolder();
        using var worker = await WorkerProcess.Serve(folder, Config(server, count));
        for (var starting = Stopwatch.StartNew(); starting.Elapsed.TotalSeconds < 40
            && (await worker.Metrics()).Sum("cfltrack_camera_up") < count;)
        {
            await Task.Delay(2000);
        }

        await Task.Delay(WarmUp);
        int[] decoders = worker.Children();
        (Usage ownBefore, Usage ffmpegBefore) = (Usage.Of(worker.Process.Id), Usage.Of(decoders));
        var clock = Stopwatch.StartNew();
        MetricsPage before = await worker.Metrics();
        await Task.Delay(Measured);
        double seconds = clock.Elapsed.TotalSeconds;
        MetricsPage after = await worker.Metrics();
        (Usage own, Usage ffmpeg) = (Usage.Of(worker.Process.Id), Usage.Of(decoders));
        double cpuSeconds = clock.Elapsed.TotalSeconds;

        // Against what the cameras sent as well, so that a decoder which falls behind counts too.
        double Rise(string metric, params string[] labels) => after.Sum(metric, labels) - before.Sum(metric, labels);
        double processed = Rise("cfltrack_frames_total", "outcome=processed"),
            dropped = Rise("cfltrack_frames_total", "outcome=dropped");
        double lost = Math.Max(dropped / (processed + dropped), 1 - processed / (count * BusyPlaza.Fps * seconds));
        double ownCores = (own.CpuSeconds - ownBefore.CpuSeconds) / cpuSeconds,
            ffmpegCores = (ffmpeg.CpuSeconds - ffmpegBefore.CpuSeconds) / cpuSeconds;
        Console.WriteLine(
            $"| {count} | {Rise("cfltrack_tracker_confidence_count") / processed:0.0} | {100 * lost:0.00}% "
            + $"| {ownCores:0.00} | {ffmpegCores:0.00} "
            + $"| {(ownCores + ffmpegCores) / ffmpegCores:0.00}x | {own.Megabytes:0} | {ffmpeg.Megabytes:0} |");
        worker.Stop();
        return (lost, (ownCores + ffmpegCores) / ffmpegCores);
    }
}
