using System.ComponentModel;
using System.Security.Cryptography;
using Microsoft.Net.Http.Headers;
using Pipeline.Storage;
using Pipeline.Storage.Databases;
using Pipeline.Storage.Visits;
using Pipeline.Web.Events;
using Pipeline.Web.Http;
using Pipeline.Web.Status;

namespace Pipeline.Web.Visits;

internal static class VisitRoutes
{
    public static void Map(RouteGroupBuilder api)
    {
        RouteGroupBuilder visits = api.MapGroup("/visits").WithTags("Visits").Fails(503);
        visits.MapGet("", ListAsync)
            .Described("listVisits", "One page of visits, newest first. The times choose by a visit's start.").Fails(400);
        visits.MapGet("/{id:guid}", FindAsync)
            .Described("getVisit", "One visit with its path, and its neighbors under the filters.").Produces<VisitWithPath>()
            .Fails(400, 404);
        visits.MapGet("/{id:guid}/picture", PictureAsync)
            .Described("getVisitPicture", "The best picture of a visit so far.").Produces<Stream>(200, "image/jpeg").Fails(404);
    }

    private static async Task<VisitList> ListAsync(
        [AsParameters] TrackParameters filter,
        [Description("The \"next\" of the page before.")] string? cursor,
        EventJournal journal,
        IWorkerState worker,
        TimeProvider time,
        CancellationToken cancellation,
        [Description("The most visits on a page, from 1 to 1000.")] int limit = 50)
    {
        VisitPage page =
            await journal.QueryVisitsAsync(new EventQuery(filter.ToFilter(worker.TimeZone), limit, cursor), cancellation);
        return new VisitList([.. page.Visits.Select(visit => new VisitInfo(visit, time.GetUtcNow()))], page.Next);
    }

    private static async Task<IResult> FindAsync(
        Guid id, [AsParameters] TrackParameters filter, EventJournal journal, IWorkerState worker, TimeProvider time,
        CancellationToken cancellation) =>
        await journal.FindVisitAsync(id, filter.ToFilter(worker.TimeZone), cancellation) is { } found
            ? Results.Json(new VisitWithPath(found, time.GetUtcNow()))
            : Problems.Of(404, $"There is no visit {id}. It may have expired.");

    private static async Task<IResult> PictureAsync(Guid id, EventJournal journal, HttpContext context)
    {
        if (await journal.VisitPictureAsync(id, context.RequestAborted) is not { } jpeg)
        {
            return Problems.Of(404, $"There is no picture of the visit {id}. It may have expired.");
        }

        // The picture changes when the visit ends, so a browser has to ask each time.
        context.Response.Headers.CacheControl = "private, no-cache";
        var tag = new EntityTagHeaderValue($"\"{Convert.ToHexString(SHA256.HashData(jpeg), 0, 8)}\"");
        return Results.Bytes(jpeg, "image/jpeg", entityTag: tag);
    }
}
