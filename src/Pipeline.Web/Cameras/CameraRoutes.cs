using System.ComponentModel;
using Microsoft.AspNetCore.Mvc;
using Pipeline.Abstractions;
using Pipeline.Engine.Cameras;
using Pipeline.Web.Access;
using Pipeline.Web.Http;

namespace Pipeline.Web.Cameras;

internal static class CameraRoutes
{
    public static void Map(RouteGroupBuilder api)
    {
        RouteGroupBuilder cameras = api.MapGroup("").WithTags("Cameras");
        cameras.MapGet("/cameras", (ICameraDirectory directory, CancellationToken cancellation) =>
            directory.ListAsync(cancellation))
            .Described("listCameras", "Every camera, with its health, zones and lines.");
        cameras.MapGet("/live", PictureSocket.ServeAsync)
            .Described(
                "watchCameras", "A WebSocket that gives pictures of any cameras, each with its tracks, as they are asked for.")
            .Produces(101).Fails(400, 429);

        // Over HTTP/2, a WebSocket starts with CONNECT.
        cameras.MapMethods("/live", [HttpMethods.Connect], PictureSocket.ServeAsync).ExcludeFromDescription();

        RouteGroupBuilder camera = cameras.MapGroup("/cameras/{camera}").Fails(404);
        camera.MapGet("", ([AsParameters] Target it) => it.Directory.DetailAsync(it.Name, it.Aborted))
            .Described("getCamera", "One camera, with its latency by stage and its trackers' figures.");

        RouteGroupBuilder live = camera.MapGroup("").Fails(503);
        live.MapGet("/snapshot", SnapshotAsync)
            .Described("getSnapshot", "The latest frame.").Produces<Stream>(200, "image/jpeg").Fails(400);
        live.MapGet("/stream", StreamAsync)
            .Described("getStream", "Live video as MJPEG.").Produces<Stream>(200, "multipart/x-mixed-replace").Fails(400, 429);
        live.MapGet("/tracks", ([AsParameters] Target it) => it.Directory.TracksAsync(it.Name, it.Aborted))
            .Described("listTracks", "The tracks on the latest frame.");
        live.MapPost("/tracks", FollowAsync)
            .Described("startTrack", "Starts to follow a box, given in the source's pixels.").Produces<StartedTrack>(201)
            .WithMetadata(new BodyAdvice("The body is not a box. Write it like {\"x\": 120, \"y\": 60, \"w\": 40, \"h\": 90}."))
            .Fails(400, 403, 413, 415);
        live.MapDelete("/tracks/{id:long}", EndAsync)
            .Described("endTrack", "Ends a track. If a detector still sees the object, it starts a new one.").Produces(204)
            .Fails(403);
        live.MapGet("/tracks/{id:long}/inspection", InspectAsync)
            .Described("inspectTrack", "A track's patch, learned filter and response map.").Produces<TrackInspection>();
    }

    private static async Task<IResult> SnapshotAsync([AsParameters] Target it, [AsParameters] PictureOptions options)
    {
        LivePicture? picture = await it.Directory.PictureAsync(it.Name, options.ToRequest(), it.Aborted);
        return Results.Bytes(picture?.Jpeg ?? throw new CameraUnavailableException(it.Name), "image/jpeg");
    }

    private static Task StreamAsync(
        [AsParameters] Target it, [AsParameters] PictureOptions options, HttpContext context, Viewers viewers) =>
        viewers.ServeAsync(context, viewer =>
            MjpegStream.ServeAsync(it.Directory, it.Name, options.ToRequest(), context.Response, viewer));

    private static async Task<IResult> FollowAsync([AsParameters] Target it, EventBox box) =>
        Results.Json(
            new StartedTrack(await it.Directory.FollowAsync(it.Name, box, it.Aborted)), statusCode: StatusCodes.Status201Created);

    private static async Task<IResult> EndAsync([AsParameters] Target it, long id) =>
        await it.Directory.EndAsync(it.Name, id, it.Aborted)
            ? Results.NoContent()
            : Problems.Of(404, $"The camera \"{it.Name}\" has no track {id}.");

    private static async Task<IResult> InspectAsync([AsParameters] Target it, long id) =>
        await it.Directory.InspectAsync(it.Name, id, it.Aborted) is { } inspection
            ? Results.Json(inspection)
            : Problems.Of(404, $"The camera \"{it.Name}\" has no track {id}, or its tracker does not show its workings.");

    private sealed class Target
    {
        [FromRoute(Name = "camera")]
        [Description("The camera's name in the config, percent-encoded.")]
        public required string Camera { get; init; }

        public required ICameraDirectory Directory { get; init; }

        public CancellationToken Aborted { get; init; }

        public string Name => RouteName.Decode(Camera);
    }

    private sealed class PictureOptions
    {
        [FromQuery(Name = "size")]
        [Description("The longer side, rounded up to 320, 640, 960, 1280, 1920 or 3840. It is 1280 unless given.")]
        public int? Size { get; init; }

        [FromQuery(Name = "boxes")]
        [Description("Whether the tracks are drawn. They are unless this is false.")]
        public bool? Boxes { get; init; }

        public PictureRequest ToRequest() => Size < 1
            ? throw new InputException("size: give the longer side in pixels, such as 640.")
            : new PictureRequest(Size ?? 1280, Boxes ?? true, After: null);
    }
}

internal sealed record StartedTrack(long Id);
