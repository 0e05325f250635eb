using System.Text.Json.Serialization;
using Pipeline.Engine.Cameras;
using Pipeline.Engine.Video;
using Pipeline.Storage;
using Pipeline.Web.Access;
using Pipeline.Web.Cameras;
using Pipeline.Web.Http;

namespace Pipeline.Web.Status;

/// <summary>The checks that are open to anyone, and so tell strangers no more than one word.</summary>
internal static class HealthRoutes
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        RouteGroupBuilder open = routes.MapGroup("").AllowAnonymous().WithTags("Worker");

        // A restart would cure neither a dead camera nor a full disk.
        open.MapGet("/healthz", () => new Health("ok")).Described("checkHealth", "Answers as long as the process does.");
        open.MapGet("/readyz", Readiness)
            .Described("checkReadiness", "Whether this worker's cameras and their detectors are up, and its events are stored.")
            .Produces<Health>().Produces<Health>(503);

        // For probes such as wget --spider.
        open.MapMethods("/healthz", [HttpMethods.Head], () => Results.Ok()).ExcludeFromDescription();
        open.MapMethods("/readyz", [HttpMethods.Head], Readiness).ExcludeFromDescription();
    }

    private static IResult Readiness(
        HttpContext context, ILocalCameraDirectory cameras, ICameraPlacement placement, EventJournal journal,
        IWorkerState settings)
    {
        var states = cameras.Running.ToDictionary(camera => camera.Name, CameraHealth.Of);
        string? store = journal.Status.Problem;
        string? cluster = placement.Problem;
        bool isReady = (store ?? cluster) is null
            && states.Values.All(camera => camera is { State: FeedState.Up or FeedState.Ended, Detector: null });
        var health = new Health(isReady ? "ready" : "degraded");
        return Results.Json(
            AccessMiddleware.RoleOf(context) == Role.None
                ? health
                : health with { Cameras = states, Store = store, Cluster = cluster, Config = settings.ConfigProblem },
            statusCode: isReady ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable);
    }
}

/// <summary>The worker's health. All but the status is only for those who may view.</summary>
/// <param name="Status">ok, ready or degraded.</param>
internal sealed record Health(string Status)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, CameraHealth>? Cameras { get; init; }

    /// <summary>Why events cannot be stored.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Store { get; init; }

    /// <summary>Why this node cannot be given cameras.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Cluster { get; init; }

    /// <summary>Why the config file was refused.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Config { get; init; }
}

internal sealed record CameraHealth(FeedState State, string? Reason, DateTimeOffset Since)
{
    /// <summary>Why its detector cannot do its job.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Detector { get; init; }

    public static CameraHealth Of(Camera camera)
    {
        FeedHealth health = camera.Health;
        return new(health.State, health.Reason, health.Since) { Detector = camera.Detector?.Problem };
    }
}
