using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json;
using Microsoft.Extensions.Logging.Abstractions;
using Pipeline.Storage;
using Pipeline.Storage.Databases;
using Pipeline.Storage.Policies;
using Pipeline.Testing;

namespace Bench.Worker;

/// <summary>
/// Eight live cameras with clips and alerts, under random faults and tracker swaps: nothing may grow, the data directory
/// must stay within its limit, and no stored event may go undelivered.
/// </summary>
internal static class Soak
{
    private const int Cameras = 8;

    // Reached within the first third, so that deleting is part of what is compared.
    private const int MaxMegabytes = 200;

    private static readonly TimeSpan SwapInterval = TimeSpan.FromSeconds(10);
    private static readonly string[] Trackers = ["cflb-hog", "mosse", "cflb"];

    public static async Task<bool> RunAsync(TimeSpan duration)
    {
        using var folder = new ScratchFolder();
        string video = BusyPlaza.Write(folder);
        RtspCamera[] cameras = await Task.WhenAll(Enumerable.Range(0, Cameras).Select(_ => new RtspCamera(video).Start()));
        try
        {
            using var broker = await MosquittoServer.StartNewAsync();
            using var listener = await MqttListener.StartAsync(broker, "cfltrack/+/events");
            using var worker = await WorkerProcess.Serve(folder, Config(cameras, broker, swaps: 0));
            using var stop = new CancellationTokenSource();
            var faults = new FaultInjector(worker, cameras, broker);
            Task breaking = faults.RunAsync(stop.Token);

            var reader = new HistoryReader(worker.Http);
            List<Reading> readings = [];
            using var swapTimer = new PeriodicTimer(SwapInterval);
            for (var clock = Stopwatch.StartNew(); clock.Elapsed < duration && await swapTimer.WaitForNextTickAsync();)
            {
                readings.Add(await Reading.TakeAsync(worker, folder["data"]));
                Console.Error.WriteLine($"{clock.Elapsed:mm\\:ss} {readings[^1]}");
                worker.Rewrite(Config(cameras, broker, readings.Count));
                await reader.ReadAsync();
            }

            await stop.CancelAsync();
            await breaking;
            MetricsPage last = await worker.WaitFor(m => m.Sum("cfltrack_camera_up") == Cameras && m.Sum("cfltrack_sink_up") == 1
                && m.Sum("cfltrack_sink_backlog_events") < 20);
            long storedInAll = await reader.StoredAsync();
            int exitCode = worker.Stop().ExitCode;
            Console.WriteLine($"{duration.TotalMinutes} minutes, {faults.Count} faults, "
                + $"{last.Sum("cfltrack_config_reloads_total", "outcome=applied")} swaps, "
                + $"{last.Sum("cfltrack_source_restarts_total")} decoder restarts, "
                + $"{last.Sum("cfltrack_frames_total", "outcome=processed")} frames, "
                + $"{worker.Log.Count('\n')} log lines, exit code {exitCode}.\n");
            return ReportGrowth(readings) & ReportDisk(readings) & reader.Report()
                & await ReportDeliveryAsync(folder["data"], listener, storedInAll) & exitCode == 0;
        }
        finally
        {
            Array.ForEach(cameras, camera => camera.Dispose());
        }
    }

    private static string Config(RtspCamera[] cameras, MosquittoServer broker, int swaps) =>
        $$"""
        store: { maxMegabytes: {{MaxMegabytes}} }
        alerts:
          {{HistoryReader.SwitchedAlert}}: { lines: [middle], cooldownSeconds: 10 }
          waiting: { zones: [shop], insideSeconds: 2 }
        sinks: { broker: { name: mqtt, host: 127.0.0.1, port: {{broker.Port}}, homeAssistant: true } }
        cameras:

        """ + string.Concat(cameras.Select((camera, i) =>
            $"  c{i}: {{ source: '{camera.Url}', tracker: {Trackers[(swaps + i) % Trackers.Length]}, detector: motion, "
                + $"clips: true, {BusyPlaza.Rules} }}\n"));

    private static bool ReportDisk(List<Reading> readings)
    {
        double most = readings.Max(reading => reading.DiskMegabytes);
        Console.WriteLine($"The data directory held at most {most:0} MB, with a limit of {MaxMegabytes}.");

        // A run that never came near the limit would show nothing.
        return most is > 0.8 * MaxMegabytes and <= MaxMegabytes;
    }

    /// <summary>
    /// The first third is warm-up. Children and series come and go with the cameras that are up, so their highest
    /// counts are compared; the rest swing with the thread pool and the collector, so their medians are.
    /// </summary>
    private static bool ReportGrowth(List<Reading> readings)
    {
        int third = readings.Count / 3;
        Reading[] early = [.. readings.Skip(third).Take(third)], late = [.. readings.Skip(2 * third)];
        Console.WriteLine("| | Second third | Last third | Ratio |\n|---|--:|--:|--:|");
        return Row("Resident memory, MB, median", Median(r => r.Megabytes), allowed: 1.05)
            & Row("Handles, median", Median(r => r.Usage.Handles), allowed: 1.02)
            & Row("Threads, median", Median(r => r.Usage.Threads), allowed: 1.03)
            & Row("Child processes, most", part => part.Max(r => r.Children), allowed: 1)
            & Row("Metric series, most", part => part.Max(r => r.Series), allowed: 1)
            & NoMetricGrew(early, late);

        static Func<Reading[], double> Median(Func<Reading, double> figure) =>
            part => part.Select(figure).Order().ElementAt(part.Length / 2);

        bool Row(string what, Func<Reading[], double> figure, double allowed)
        {
            Console.WriteLine($"| {what} | {figure(early):0} | {figure(late):0} | {figure(late) / figure(early):0.000} |");
            return figure(late) <= allowed * figure(early);
        }
    }

    // The sum could hide one metric's growth behind a camera that is down.
    private static bool NoMetricGrew(Reading[] early, Reading[] late)
    {
        string[] grown = [.. late.SelectMany(reading => reading.SeriesOfMetric.Keys).Distinct()
            .Where(metric => Most(late, metric) > Most(early, metric))
            .Select(metric => $"{metric} from {Most(early, metric)} to {Most(late, metric)}")];
        Console.WriteLine($"\nMetrics that gained a series: {(grown.Length == 0 ? "none" : string.Join(", ", grown))}.");
        return grown.Length == 0;

        static int Most(Reading[] part, string metric) => part.Max(reading => reading.SeriesOfMetric.GetValueOrDefault(metric));
    }

    private static async Task<bool> ReportDeliveryAsync(string dataDirectory, MqttListener listener, long storedInAll)
    {
        HashSet<Guid> stored = [];
        await using (EventJournal journal = await EventJournal.OpenAsync(
            dataDirectory, new StoreSettings(), NullLogger.Instance, TimeProvider.System))
        {
            string? cursor = null;
            do
            {
                EventPage page = await journal.QueryAsync(new EventQuery(new EventFilter(), EventQuery.MaxLimit, cursor));
                stored.UnionWith(page.Events.Select(stored => stored.Id));
                cursor = page.Next;
            }
            while (cursor is not null);
        }

        // The listener reconnects in its own time after the broker's last restart.
        await Task.Delay(TimeSpan.FromSeconds(5));
        Guid[] heard = [.. listener.Messages.Select(
            message => JsonElement.Parse(Encoding.UTF8.GetString(message.Payload)).GetProperty("id").GetGuid())];

        // The size limit has deleted the older ones, so those are checked by their number.
        long missing = Math.Max(stored.Except(heard).Count(), storedInAll - heard.Distinct().Count());
        Console.WriteLine($"Events: {storedInAll} stored, {stored.Count} still kept, {missing} not delivered, "
            + $"{heard.Length - heard.Distinct().Count()} delivered twice.");
        return stored.Count > 0 && missing == 0;
    }

    private sealed record Reading(
        Usage Usage, double Megabytes, double DiskMegabytes, int Children, Dictionary<string, int> SeriesOfMetric)
    {
        public int Series => SeriesOfMetric.Values.Sum();

        public static async Task<Reading> TakeAsync(WorkerProcess worker, string dataDirectory) => new(
            Usage.Of(worker.Process.Id),
            Usage.MegabytesOf(worker.Process.Id, "status", "VmRSS"),
            DiskMegabytesOf(dataDirectory),
            worker.Children().Length,
            (await worker.Metrics()).Samples.CountBy(sample => sample.Metric).ToDictionary());

        public override string ToString() =>
            $"{Megabytes:0} MB, {Usage.Handles} handles, {Usage.Threads} threads, {Children} children, {Series} series, "
            + $"{DiskMegabytes:0} MB on disk";

        // Files come and go while it counts, which du complains of, but its sum stands.
        private static double DiskMegabytesOf(string folder) =>
            double.Parse(ChildProcess.Run("du", "-sk", folder).Output.Split('\t')[0], CultureInfo.InvariantCulture) / 1024;
    }
}
