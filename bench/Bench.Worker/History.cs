using System.Diagnostics;
using System.Net;
using System.Text.Json;
using Pipeline.Abstractions;
using Pipeline.Storage.Databases;
using Pipeline.Testing;

namespace Bench.Worker;

/// <summary>Has the real worker upgrade a large release 1 history, and times its answers over HTTP, in both databases.</summary>
internal static class History
{
    private const double TargetMilliseconds = 200;
    private const int Repeats = 9;

    public static async Task<bool> RunAsync(int events)
    {
        var month = new StoredMonth(events);
        using var folder = new ScratchFolder();
        using PostgresServer server = await PostgresServer.StartNewAsync();
        await Task.WhenAll(
            Task.Run(() => month.WriteSqlite(folder["sqlite"])), Task.Run(() => month.WritePostgres(server.Connection())));
        Request[] requests = Requests(month);
        var file = new FileInfo(folder[$"sqlite/{SqliteEventStore.FileName}"]);
        string ServerSize() => server.Query("postgres", "SELECT pg_database_size('postgres') >> 20");
        Console.WriteLine($"Before the upgrade: {file.Length >> 20} MB in SQLite, {ServerSize()} MB in PostgreSQL.");

        Result sqlite = await MeasureAsync(folder, "dataDirectory: sqlite", "", requests);
        Result postgres = await MeasureAsync(folder, "dataDirectory: node", $", postgres: '{server.Connection()}'", requests);

        file.Refresh();
        Console.WriteLine($"After it: {file.Length >> 20} MB and {ServerSize()} MB.");
        Console.WriteLine($"{events:N0} events of {StoredMonth.Cameras} cameras over 30 days. "
            + $"Milliseconds are the median and the slowest of {Repeats} requests, after a first one.\n");
        Console.WriteLine("| | SQLite | PostgreSQL |\n|---|--:|--:|");
        Console.WriteLine($"| Seconds from the start to listening | {sqlite.Listening:0.0} | {postgres.Listening:0.0} |");
        Console.WriteLine($"| Seconds from the start to the end of the upgrade | {sqlite.Upgraded:0} | {postgres.Upgraded:0} |");
        foreach (var (i, request) in requests.Index())
        {
            Console.WriteLine($"| {request.Name} | {sqlite.Timings[i]} | {postgres.Timings[i]} |");
        }

        return sqlite.Timings.Concat(postgres.Timings).All(timing => timing.Holds);
    }

    private static Request[] Requests(StoredMonth month)
    {
        // Whole answers are checked against the events themselves, so that a quick wrong one cannot pass.
        var counts = month.Events()
            .CountBy(e => e with { Id = default, Time = default, TrackId = null, Box = null }).ToList();
        int Count(EventFilter filter) => counts.Where(count => filter.Matches(count.Key)).Sum(count => count.Value);
        int Counted(string? camera) => Count(new() { Camera = camera, Types = [EventTypes.LineCrossed, EventTypes.ZoneEntered] });
        int horses = Count(new() { Class = "horse", Type = EventTypes.TrackStarted });
        int vault = Count(new() { Zone = "vault", Type = EventTypes.ZoneEntered });
        string earlier = $"to={month.End.AddDays(-14):s}Z";
        string range = $"from={month.Start.UtcDateTime:s}Z&timeZone=Europe/Berlin";
        return
        [
            new("A page of visits", "visits", 50),
            new("Visits of a camera and class, two weeks back", $"visits?camera=camera7&class=Car&{earlier}", 50),
            new("Visits over a line in one direction, and in a zone", "visits?line=line3-1&direction=backward&zone=zone3-0", 50),
            new("Visits of a rare class", "visits?class=horse", Math.Min(horses, 50)),
            new("Visits of a camera in another camera's zone", "visits?camera=camera1&zone=zone2-0", 0),
            new("Counts by hour, one camera", $"counts?{range}&interval=hour&camera=camera7", Counted("camera7")),
            new("Counts by hour, all cameras", $"counts?{range}&interval=hour", Counted(null)),
            new("Counts by day, one camera", $"counts?{range}&interval=day&camera=camera7", Counted("camera7")),
            new("Counts by day, all cameras", $"counts?{range}&interval=day", Counted(null)),
            new("Events of two types and a class", "events?type=line_crossed,zone_entered&class=PERSON", 50),
            new("Events in a rare zone", "events?zone=vault&type=zone_entered", Math.Min(vault, 50)),
            new("Events in a zone that does not exist", "events?zone=nope&camera=camera7", 0),
            new("Events of the first track", "events?trackId=1&type=track_started", 1),
        ];
    }

    private static async Task<Result> MeasureAsync(ScratchFolder folder, string directory, string postgres, Request[] requests)
    {
        var clock = Stopwatch.StartNew();
        using WorkerProcess worker = await WorkerProcess.Serve(
            folder, $"{directory}\ncameras: {{}}\nstore: {{ retentionDays: 60, maxMegabytes: 100000{postgres} }}\n");
        double listening = clock.Elapsed.TotalSeconds;
        await Eventually.True(
            async () =>
            {
                using HttpResponseMessage reply = await worker.Http.GetAsync("/api/v1/counts");
                return reply.StatusCode != HttpStatusCode.ServiceUnavailable;
            },
            seconds: 1800);
        var result = new Result(listening, clock.Elapsed.TotalSeconds, []);
        foreach (Request request in requests)
        {
            string address = $"/api/v1/{request.Address}";
            long found = SizeOf(JsonElement.Parse(await worker.Http.GetByteArrayAsync(address)));
            double[] milliseconds = new double[Repeats];
            for (int i = 0; i < Repeats; i++)
            {
                clock.Restart();
                await worker.Http.GetByteArrayAsync(address);
                milliseconds[i] = clock.Elapsed.TotalMilliseconds;
            }

            result.Timings.Add(new Timing([.. milliseconds.Order()], found, request.Expected));
        }

        return result;
    }

    private static long SizeOf(JsonElement answer) => answer.TryGetProperty("series", out JsonElement series)
        ? series.EnumerateArray().SelectMany(one => one.GetProperty("counts").EnumerateArray()).Sum(count => count.GetInt64())
        : answer.EnumerateObject().First().Value.GetArrayLength();

    /// <param name="Expected">The length of the page, or the sum of the counts.</param>
    private sealed record Request(string Name, string Address, long Expected);

    private sealed record Result(double Listening, double Upgraded, List<Timing> Timings);

    private sealed record Timing(double[] Milliseconds, long Found, long Expected)
    {
        public bool Holds => Found == Expected && Milliseconds[^1] < TargetMilliseconds;

        public override string ToString() => Found != Expected
            ? $"WRONG: {Found}, not {Expected}"
            : $"{Milliseconds[Repeats / 2]:0}, {Milliseconds[^1]:0}{(Holds ? "" : " MISSED")}";
    }
}
