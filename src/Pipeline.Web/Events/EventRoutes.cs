using System.ComponentModel;
using System.Text;
using Microsoft.AspNetCore.Mvc;
using Pipeline.Abstractions;
using Pipeline.Storage;
using Pipeline.Storage.Databases;
using Pipeline.Web.Access;
using Pipeline.Web.Http;

namespace Pipeline.Web.Events;

internal static class EventRoutes
{
    // Proxies close a connection that stays silent.
    private static readonly TimeSpan HeartbeatInterval = TimeSpan.FromSeconds(15);

    public static void Map(RouteGroupBuilder api)
    {
        RouteGroupBuilder events = api.MapGroup("/events").WithTags("Events").Fails(503);
        events.MapGet("", ListAsync)
            .Described("listEvents", "One page of events, newest first.").Fails(400);
        events.MapGet("/export", ExportAsync)
            .Described("exportEvents", "All matching events as CSV, newest first.").Produces<string>(200, "text/csv")
            .Fails(400, 429);
        events.MapGet("/stream", StreamAsync)
            .Described("streamEvents", "New events as server-sent events.").Produces<string>(200, "text/event-stream")
            .Fails(400, 429);
        events.MapGet("/{id:guid}", FindAsync)
            .Described("getEvent", "One event.").Produces<CameraEvent>().Fails(404);
        events.MapGet("/{id:guid}/snapshot", SnapshotAsync)
            .Described("getEventSnapshot", "The picture that was stored with an event.").Produces<Stream>(200, "image/jpeg")
            .Fails(404);
    }

    private static Task<EventPage> ListAsync(
        [AsParameters] EventFilterParameters filter,
        [Description("The \"next\" of the page before.")] string? cursor,
        EventJournal journal,
        CancellationToken cancellation,
        [Description("The most events on a page, from 1 to 1000.")] int limit = 50) =>
        journal.QueryAsync(new EventQuery(filter.ToFilter(), limit, cursor is "" ? null : cursor), cancellation);

    private static async Task<IResult> FindAsync(Guid id, EventJournal journal, CancellationToken cancellation) =>
        await journal.FindAsync(id, cancellation) is { } found
            ? Results.Json(found)
            : Problems.Of(404, $"There is no event {id}. It may have expired.");

    private static async Task<IResult> SnapshotAsync(Guid id, EventJournal journal, HttpContext context)
    {
        if (await journal.SnapshotAsync(id, context.RequestAborted) is not { } jpeg)
        {
            return Problems.Of(404, $"There is no picture of the event {id}. It may have expired.");
        }

        context.Response.Headers.CacheControl = "private, max-age=3600";
        return Results.Bytes(jpeg, "image/jpeg");
    }

    // A page at a time, so that neither memory nor a database transaction grows with the export.
    private static Task ExportAsync(
        [AsParameters] EventFilterParameters filter, EventJournal journal, HttpContext context, Viewers viewers) =>
        viewers.ServeAsync(context, async viewer =>
        {
            var query = new EventQuery(filter.ToFilter(), EventQuery.MaxLimit);
            TimeZoneInfo? zone = ApiTimes.Zone(filter.TimeZone);
            EventPage? page = await journal.QueryAsync(query, viewer.Ended);
            context.Response.ContentType = "text/csv; charset=utf-8";
            context.Response.Headers.ContentDisposition = "attachment; filename=events.csv";
            await viewer.WriteAsync(Encoding.UTF8.GetBytes(EventCsv.Header));
            while (page is not null)
            {
                string rows = string.Concat(page.Events.Select(row => EventCsv.Row(row, zone)));
                await viewer.WriteAsync(Encoding.UTF8.GetBytes(rows));
                page = page.Next is null ? null : await journal.QueryAsync(query with { Cursor = page.Next }, viewer.Ended);
            }
        });

    private static Task StreamAsync(
        [AsParameters] EventFilterParameters filter,
        [FromHeader(Name = "Last-Event-ID"), Description("Go on after the event with this id.")] Guid? after,
        EventJournal journal,
        HttpContext context,
        Viewers viewers) =>
        viewers.ServeAsync(context, async viewer =>
        {
            IAsyncEnumerable<CameraEvent> events = await journal.SubscribeAsync(filter.ToFilter(), after, viewer.Ended);
            context.Response.ContentType = "text/event-stream";
            context.Response.Headers["X-Accel-Buffering"] = "no";
            using var heartbeat = new PeriodicTimer(HeartbeatInterval);
            await Task.WhenAll(BeatAsync(heartbeat, viewer), RelayAsync(events, heartbeat, viewer));
        });

    private static async Task BeatAsync(PeriodicTimer heartbeat, Viewer viewer)
    {
        do
        {
            await viewer.WriteAsync(":\n\n"u8.ToArray());
        }
        while (await heartbeat.WaitForNextTickAsync(viewer.Ended));
    }

    private static async Task RelayAsync(IAsyncEnumerable<CameraEvent> events, PeriodicTimer heartbeat, Viewer viewer)
    {
        using (heartbeat)
        {
            await foreach (CameraEvent next in events)
            {
                await viewer.WriteAsync(Encoding.UTF8.GetBytes($"id: {next.Id}\ndata: {next.ToJson()}\n\n"));
            }
        }
    }
}
