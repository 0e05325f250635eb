using Microsoft.Extensions.DependencyInjection.Extensions;
using Pipeline.Engine.Cameras;
using Pipeline.Storage;
using Pipeline.Web.Access;
using Pipeline.Web.Alerts;
using Pipeline.Web.Cameras;
using Pipeline.Web.Clips;
using Pipeline.Web.Counts;
using Pipeline.Web.Editing;
using Pipeline.Web.Events;
using Pipeline.Web.Http;
using Pipeline.Web.Status;
using Pipeline.Web.Visits;

namespace Pipeline.Web;

/// <summary>The API and the console: their services, middleware and routes.</summary>
internal static class WebSetup
{
    /// <remarks>
    /// The host registers <see cref="IWorkerState"/>, <see cref="ILocalCameraDirectory"/>, <see cref="ICameraPlacement"/>
    /// and <see cref="EventJournal"/>. A cluster node also registers its own <see cref="ICameraDirectory"/>.
    /// </remarks>
    public static void AddTo(WebApplicationBuilder builder, Listening listening)
    {
        builder.WebHost.ConfigureKestrel(kestrel => kestrel.AddServerHeader = false);
        builder.Services
            .AddRouting()
            .Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true)
            .ConfigureHttpJsonOptions(json => ApiJson.Configure(json.SerializerOptions))
            .AddSingleton(listening)
            .AddSingleton<AccessPolicy>()
            .AddSingleton<AccessMiddleware>()
            .AddSingleton<Problems>()
            .AddSingleton<Viewers>()
            .AddSingleton<IAccessSource>(services => services.GetRequiredService<IWorkerState>())
            .TryAddSingleton<ICameraDirectory>(services => services.GetRequiredService<ILocalCameraDirectory>());
        ApiDocument.AddTo(builder.Services);
    }

    public static void Map(WebApplication app, RequestDelegate serveMetrics)
    {
        // Pings free the place of a viewer whose network has gone.
        app.UseWebSockets(new() { KeepAliveInterval = TimeSpan.FromSeconds(20), KeepAliveTimeout = TimeSpan.FromSeconds(40) });
        app.UseMiddleware<Problems>();
        app.UseMiddleware<AccessMiddleware>();

        app.MapGet("/metrics", serveMetrics);
        HealthRoutes.Map(app);
        LoginRoutes.Map(app);
        ConsoleFiles.Map(app);
        ApiDocument.Map(app);

        RouteGroupBuilder api = app.MapGroup("/api/v1").Fails(401);
        CameraRoutes.Map(api);
        EditingRoutes.Map(api);
        EventRoutes.Map(api);
        VisitRoutes.Map(api);
        CountRoutes.Map(api);
        ClipRoutes.Map(api);
        AlertRoutes.Map(api);
        WorkerRoutes.Map(api);
    }
}
