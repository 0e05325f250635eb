using System.ComponentModel;
using Microsoft.Net.Http.Headers;
using Pipeline.Abstractions;
using Pipeline.Storage.Clips;
using Pipeline.Web.Cameras;
using Pipeline.Web.Http;
using static System.FormattableString;

namespace Pipeline.Web.Clips;

internal static class ClipRoutes
{
    public static void Map(RouteGroupBuilder api)
    {
        RouteGroupBuilder clip = api.MapGroup("/events/{id:guid}/clip").WithTags("Events").Fails(404, 503);
        clip.MapGet("", PlayAsync)
            .Described("getEventClip", "The video round an event, or of the whole visit for track_started. It takes ranges.")
            .Produces<Stream>(200, "video/mp4").Produces<Stream>(206, "video/mp4").Fails(400);
        clip.MapMethods("", [HttpMethods.Head], PlayAsync).ExcludeFromDescription();
        clip.MapGet("/info", DescribeAsync)
            .Described("getEventClipInfo", "When an event's clip starts, how long it is, and its codec.").Produces<ClipInfo>();
    }

    private static async Task<IResult> DescribeAsync(Guid id, ICameraDirectory cameras, CancellationToken cancellation)
    {
        ClipAnswer answer = await cameras.FindClipAsync(new ClipRequest(id), cancellation);
        return answer.Info is { } info ? Results.Json(info) : Problems.Of(404, answer.Reason!);
    }

    private static async Task<IResult> PlayAsync(
        Guid id,
        [Description("The \"frames\" of the clip's info. The bytes then stay the same while the clip grows.")] int? frames,
        ICameraDirectory cameras,
        HttpContext context)
    {
        if (frames < 1)
        {
            throw new InputException("frames: must be at least 1.");
        }

        // Players do not all check that the next range is of the same file, and a clip may have grown meanwhile.
        bool resumes = context.Request.GetTypedHeaders().Range?.Ranges.FirstOrDefault() is { From: not 0 };
        var request = new ClipRequest(id, frames, WantsFile: true, resumes);
        ClipAnswer answer = await ClipStream.CutAsync(cameras, request, context.RequestAborted);
        if (answer is not { Info: { } info, File: { } file })
        {
            return Problems.Of(404, answer.Reason!);
        }

        context.Response.Headers.CacheControl = "private, no-cache";
        context.Response.Headers.ContentDisposition = Invariant($"inline; filename=clip-{info.Start:yyyyMMdd'T'HHmmss'Z'}.mp4");
        return Results.Stream(
            new ClipStream(cameras, request with { Frames = info.Frames }, file),
            "video/mp4",
            entityTag: new EntityTagHeaderValue($"\"{file.Tag}\""),
            enableRangeProcessing: true);
    }
}
