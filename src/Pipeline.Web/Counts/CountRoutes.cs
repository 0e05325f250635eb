using System.Globalization;
using System.Text;
using Pipeline.Abstractions;
using Pipeline.Storage;
using Pipeline.Storage.Counts;
using Pipeline.Storage.Databases;
using Pipeline.Text;
using Pipeline.Web.Access;
using Pipeline.Web.Events;
using Pipeline.Web.Http;
using Pipeline.Web.Status;

namespace Pipeline.Web.Counts;

/// <param name="Buckets">The hours or days, oldest first, with their local offsets.</param>
/// <param name="Series">Those that counted anything in this time. Each has one count for each bucket.</param>
internal sealed record CountReport(
    string TimeZone, CountInterval Interval, IReadOnlyList<CountBucket> Buckets, IReadOnlyList<CountSeries> Series);

/// <param name="Cells">How many visits passed through each, row by row from the top left of the picture.</param>
/// <param name="From">Where the time covered starts. It can be early, as old paths are kept by the day or month.</param>
/// <param name="To">Where it ends, which can be late.</param>
internal sealed record HeatReport(int Columns, int Rows, IReadOnlyList<int> Cells, DateTimeOffset From, DateTimeOffset To);

internal static class CountRoutes
{
    private static readonly string CsvHeader = Csv.ByteOrderMark
        + Csv.Row(["start", "end", "camera", "type", "line", "direction", "zone", "class", "alert", "count"]);

    public static void Map(RouteGroupBuilder api)
    {
        RouteGroupBuilder counts = api.MapGroup("/counts").WithTags("Counts").Fails(400, 503);
        counts.MapGet("", CountAsync)
            .Described("getCounts", "Counts for each hour or day. Without times, those of today.");
        counts.MapGet("/export", ExportAsync)
            .Described("exportCounts", "The same as CSV, with a row for each bucket and series.")
            .Produces<string>(200, "text/csv").Fails(429);
        counts.MapGet("/heatmap", HeatMapAsync)
            .Described("getHeatMap", "Where things moved in one camera's picture. Without times, today.");
    }

    private static async Task<CountReport> CountAsync(
        [AsParameters] CountParameters parameters, EventJournal journal, IWorkerState worker, TimeProvider time,
        CancellationToken cancellation)
    {
        CountQuery query = parameters.ToQuery(worker.TimeZone, time.GetUtcNow());
        CountTable table = await journal.CountAsync(query, cancellation);
        return new CountReport(query.TimeZone.Id, query.Interval, table.Buckets, table.Series);
    }

    private static Task ExportAsync(
        [AsParameters] CountParameters parameters, EventJournal journal, IWorkerState worker, TimeProvider time,
        HttpContext context, Viewers viewers) =>
        viewers.ServeAsync(context, async viewer =>
        {
            CountReport report = await CountAsync(parameters, journal, worker, time, viewer.Ended);
            context.Response.ContentType = "text/csv; charset=utf-8";
            context.Response.Headers.ContentDisposition = "attachment; filename=counts.csv";
            await viewer.WriteAsync(Encoding.UTF8.GetBytes(CsvHeader));
            foreach (var (index, bucket) in report.Buckets.Index())
            {
                string start = Text(bucket.Start), end = Text(bucket.End);
                await viewer.WriteAsync(Encoding.UTF8.GetBytes(string.Concat(report.Series.Select(s =>
                    Csv.Row([start, end, s.Camera, s.Type, s.Line, s.Direction, s.Zone, s.Class, s.Alert, s.Counts[index]])))));
            }

            static string Text(DateTimeOffset local) => local.ToString("yyyy-MM-dd'T'HH:mm:sszzz", CultureInfo.InvariantCulture);
        });

    private static async Task<HeatReport> HeatMapAsync(
        [AsParameters] RangeParameters parameters, EventJournal journal, IWorkerState worker, TimeProvider time,
        CancellationToken cancellation)
    {
        TimeZoneInfo zone = ApiTimes.Zone(parameters.TimeZone) ?? worker.TimeZone;
        EventFilter filter = parameters.ToFilter(zone);
        var (from, to) = CountParameters.RangeOf(filter, zone, time.GetUtcNow());
        HeatMap map = string.IsNullOrEmpty(filter.Camera)
            ? throw new InputException("camera: a heat map shows one camera's picture. Name that camera.")
            : await journal.HeatMapAsync(new HeatQuery(filter.Camera, filter.Class, from, to), cancellation);
        return new HeatReport(HeatGrid.Columns, HeatGrid.Rows, map.Cells, Local(map.Covered.FromMs), Local(map.Covered.ToMs));

        DateTimeOffset Local(long milliseconds) =>
            TimeZoneInfo.ConvertTime(DateTimeOffset.FromUnixTimeMilliseconds(milliseconds), zone);
    }
}
