using System.Diagnostics;
using Microsoft.Extensions.Logging.Abstractions;
using Pipeline.Abstractions;
using Pipeline.Storage;
using Pipeline.Storage.Databases;
using Pipeline.Storage.Policies;
using Pipeline.Testing;
using Pipeline.Text;

namespace Bench.Worker;

/// <summary>Runs each job at one size and at ten times that. Neither time nor memory may grow more than the job.</summary>
internal static class Growth
{
    // Ten times, and a tenth for the noise of timing.
    private const double Allowed = 11;
    private const int SmallHistory = 20_000;

    // Storing waits for the disk, whose time varies by a tenth from run to run.
    private const int Rounds = 5;

    private static readonly EventFilter[] UsualFilters =
        [new(), new() { Camera = "c7", Type = EventTypes.LineCrossed }, new() { Class = "absent" }];

    private static readonly EventFilter WorstFilter = new() { Camera = "absent", Type = EventTypes.LineCrossed };

    public static async Task<bool> RunAsync()
    {
        using var folder = new ScratchFolder();
        string video = BusyPlaza.Write(folder);
        Console.WriteLine(
            "| Job | Seconds | At ten times | Ratio | Peak MB | At ten times | Ratio |\n|---|--:|--:|--:|--:|--:|--:|");
        return Row("Video: `analyze` on 1 and 10 laps", Analyze(Looped(1)), Analyze(Looped(10)))
            & Row("Tracks: `analyze` with 10 and 100", Analyze(WithTracks(10)), Analyze(WithTracks(100)))
            & await EventRowsAsync(folder);

        string[] Looped(int laps)
        {
            ChildProcess.Run("ffmpeg", "-v", "error", "-stream_loop", $"{laps - 1}", "-i", video, "-c", "copy",
                folder[$"{laps}.mp4"]).EnsureSuccess();
            return [folder[$"{laps}.mp4"], "--every", "5"];
        }

        string[] WithTracks(int count)
        {
            File.WriteAllLines(folder["boxes.txt"],
                from frame in Enumerable.Range(0, BusyPlaza.Frames)
                from i in Enumerable.Range(0, count)
                select new MotRow(frame, -1, new Box(10 + i % 10 * 62, 5 + i / 10 * 35, 30, 30), 1).ToString());
            return [video, "--detections", folder["boxes.txt"], "--every", "5"];
        }

        Cost Analyze(string[] arguments)
        {
            using var analyze = new ChildProcess(Checkout.Executable, ["analyze", .. arguments, "--out", folder["rows.txt"]]);
            Cost cost = default;
            for (; !analyze.HasExited; Thread.Sleep(20))
            {
                cost = new(Math.Max(cost.Seconds, Usage.Of(analyze.Id).CpuSeconds),
                    Math.Max(cost.Megabytes, Usage.MegabytesOf(analyze.Id, "status", "VmHWM")));
            }

            analyze.Wait().EnsureSuccess();
            return cost;
        }
    }

    private static async Task<bool> EventRowsAsync(ScratchFolder folder)
    {
        // Unmeasured, so that compiling the code is not counted for the small job.
        await StoreAsync(folder["warm"], SmallHistory);
        await BrowseAsync(folder["warm"], UsualFilters);
        List<Cost> small = [], large = [];
        for (int round = 0; round < Rounds; round++)
        {
            small.Add(await StoreAsync(folder[$"small{round}"], SmallHistory));
            large.Add(await StoreAsync(folder[$"large{round}"], 10 * SmallHistory));
        }

        return Row("Events: storing 20,000 and 200,000", Median(small), Median(large))
            & Row("Events: opening those, and 600 filtered pages",
                await BrowseAsync(folder["small0"], UsualFilters), await BrowseAsync(folder["large0"], UsualFilters))
            & Row("Events: 600 searches for a camera and type that never meet",
                await BrowseAsync(folder["small0"], WorstFilter), await BrowseAsync(folder["large0"], WorstFilter));

        static Cost Median(List<Cost> costs) => costs.OrderBy(cost => cost.Seconds).ElementAt(Rounds / 2);
    }

    private static Task<Cost> StoreAsync(string directory, int count) => WithJournalAsync(directory, async journal =>
    {
        for (int i = 0; i < count; i++)
        {
            journal.Publish(new CameraEvent
            {
                Time = DateTimeOffset.UtcNow,
                Camera = $"c{i % 32}",
                Type = EventTypes.All[i % 7],
                Class = "person",
                TrackId = i,
            });
            while (journal.Status.Waiting > 2000 || (i == count - 1 && journal.Status.Stored < count))
            {
                await Task.Delay(1);
            }
        }
    });

    private static Task<Cost> BrowseAsync(string path, params EventFilter[] filters) => WithJournalAsync(path, async journal =>
    {
        for (int i = 0; i < 600; i++)
        {
            await journal.QueryAsync(new EventQuery(filters[i % filters.Length]));
        }
    });

    private static async Task<Cost> WithJournalAsync(string directory, Func<EventJournal, Task> work)
    {
        // Resets the kernel's record of this process's peak memory.
        await File.WriteAllTextAsync("/proc/self/clear_refs", "5");
        var clock = Stopwatch.StartNew();
        await using EventJournal journal = await EventJournal.OpenAsync(
            directory, new StoreSettings(), NullLogger.Instance, TimeProvider.System);
        await work(journal);
        return new Cost(clock.Elapsed.TotalSeconds, Usage.MegabytesOf(Environment.ProcessId, "status", "VmHWM"));
    }

    private static bool Row(string job, Cost small, Cost large)
    {
        double time = large.Seconds / small.Seconds, memory = large.Megabytes / small.Megabytes;
        Console.WriteLine(
            $"| {job} | {small.Seconds:0.00} | {large.Seconds:0.00} | {time:0.0} | {small.Megabytes:0} | {large.Megabytes:0} | "
                + $"{memory:0.00} |");
        return time <= Allowed && memory <= Allowed;
    }

    private readonly record struct Cost(double Seconds, double Megabytes);
}
