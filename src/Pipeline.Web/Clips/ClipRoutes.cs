using System.ComponentModel;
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
            .Produces<Stream>(200, "video/mp4").Produces<Stream>(206, "video/mp4").Fails(400, 412, 416);
        clip.MapMethods("", [HttpMethods.Head], PlayAsync)
            .Described("checkEventClip", "The headers of an event's clip, without the video.")
            .Produces<Stream>(200, "video/mp4").Fails(400);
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

        await using var mp4 = new ClipStream(cameras, request with { Frames = info.Frames }, file);
        return await SendAsync(mp4, file.Tag, Invariant($"clip-{info.Start:yyyyMMdd'T'HHmmss'Z'}.mp4"), context);
    }

    private static async Task<IResult> SendAsync(ClipStream mp4, string tag, string fileName, HttpContext context)
    {
        HttpResponse response = context.Response;
        response.Headers.CacheControl = "private, no-cache";
        response.Headers.ContentDisposition = $"inline; filename={fileName}";
        await Results.Stream(mp4, "video/mp4", entityTag: new($"\"{tag}\""), enableRangeProcessing: true).ExecuteAsync(context);
        if (response.StatusCode < 400)
        {
            return Results.Empty;
        }

        response.ContentLength = null;
        return Problems.Of(response.StatusCode, response.StatusCode == StatusCodes.Status416RangeNotSatisfiable
            ? Invariant($"The range lies outside the clip, which has {mp4.Length} bytes.")
            : "The clip has changed. Ask for it again from its start.");
    }
}
