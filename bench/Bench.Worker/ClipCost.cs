using System.Diagnostics;
using Pipeline.Testing;

namespace Bench.Worker;

/// <summary>
/// What clips add to a camera's CPU. Two workers watch the same RTSP camera side by side, so that whatever else the machine
/// does slows both. People are always in view, so the one with clips writes every frame.
/// </summary>
internal static class ClipCost
{
    private const int Cameras = 8;
    private const double MostAdded = 0.15;

    // Both workers must have done the same work, and the clips must have been kept, for the figure to mean anything.
    private const double LeastDone = 0.9;

    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan Measured = TimeSpan.FromSeconds(60);

    public static async Task<bool> RunAsync()
    {
        using var withoutFolder = new ScratchFolder();
        using var withFolder = new ScratchFolder();
        using var server = await new RtspCamera(BusyPlaza.Write(withoutFolder)).Start();
        using var without = await WorkerProcess.Serve(withoutFolder, Capacity.Config(server, Cameras));
        using var with = await WorkerProcess.Serve(withFolder, Capacity.Config(server, Cameras, clips: true));
        await without.WaitFor(page => page.Sum("cfltrack_camera_up") == Cameras);
        await with.WaitFor(page => page.Sum("cfltrack_camera_up") == Cameras);
        await Task.Delay(WarmUp);

        Cost[] costs = await Task.WhenAll(MeasureAsync(without), MeasureAsync(with));
        Console.WriteLine(
            "| Clips | Frames processed | Frames kept | ms a frame: worker | ms a frame: FFmpeg | Together | MB a camera |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|");
        foreach (var (name, cost) in ((string[])["off", "on"]).Zip(costs))
        {
            Console.WriteLine($"| {name} | {cost.Processed:0.0%} | {cost.Kept:0.0%} | {cost.Worker:0.000} | {cost.Ffmpeg:0.000} "
                + $"| {cost.Total:0.000} | {cost.Megabytes:0.0} |");
        }

        double added = costs[1].Total / costs[0].Total - 1;
        Console.WriteLine($"\nClips add {added:0.0%} to a camera's CPU, and may add {MostAdded:0%}. {Cameras} cameras each.");
        return added <= MostAdded && costs.All(cost => cost.Processed >= LeastDone) && costs[1].Kept >= LeastDone;
    }

    private static async Task<Cost> MeasureAsync(WorkerProcess worker)
    {
        int[] decoders = worker.Children();
        MetricsPage before = await worker.Metrics();
        var clock = Stopwatch.StartNew();
        Usage ownBefore = Usage.Of(worker.Process.Id);
        Usage ffmpegBefore = Usage.Of(decoders);
        await Task.Delay(Measured);
        Usage own = Usage.Of(worker.Process.Id);
        Usage ffmpeg = Usage.Of(decoders);
        MetricsPage after = await worker.Metrics();
        double sent = Cameras * BusyPlaza.Fps * clock.Elapsed.TotalSeconds;
        if (!worker.Children().SequenceEqual(decoders))
        {
            throw new InvalidOperationException($"A decoder was restarted, so its CPU time is lost.\n{worker.Log}");
        }

        double Rise(string metric, string label) => after.Sum(metric, label) - before.Sum(metric, label);
        double processed = Rise("cfltrack_frames_total", "outcome=processed");
        return new Cost(
            processed / sent,
            Rise("cfltrack_clips_frames_total", "outcome=written") / sent,
            1000 * (own.CpuSeconds - ownBefore.CpuSeconds) / processed,
            1000 * (ffmpeg.CpuSeconds - ffmpegBefore.CpuSeconds) / processed,
            (own.Megabytes + ffmpeg.Megabytes) / Cameras);
    }

    /// <param name="Processed">Like <paramref name="Kept"/>, a share of the frames that the cameras sent.</param>
    /// <param name="Worker">Like <paramref name="Ffmpeg"/>, milliseconds of CPU for each frame.</param>
    private sealed record Cost(double Processed, double Kept, double Worker, double Ffmpeg, double Megabytes)
    {
        public double Total => Worker + Ffmpeg;
    }
}
