using Pipeline.Abstractions;
using Pipeline.Engine.Cameras;
using Pipeline.Engine.Options;
using Pipeline.Engine.Plugins;
using Pipeline.Storage;
using Pipeline.Storage.Clips;
using Pipeline.Web.Access;
using Pipeline.Web.Http;

namespace Pipeline.Web.Status;

/// <summary>What the worker tells about itself.</summary>
internal static class WorkerRoutes
{
    private static readonly string Version = typeof(WorkerRoutes).Assembly.GetName().Version!.ToString(3);

    public static void Map(RouteGroupBuilder api)
    {
        RouteGroupBuilder worker = api.MapGroup("").WithTags("Worker");
        worker.MapGet("/status", Status)
            .Described("getStatus", "This worker's config, store and sinks, and what the caller may do.");
        worker.MapGet("/plugins", Plugins).Described("listPlugins", "The installed plugins, with their options and defaults.");
    }

    private static WorkerStatus Status(
        HttpContext context,
        IWorkerState settings,
        AccessPolicy policy,
        ICameraPlacement placement,
        EventJournal journal,
        ClipStore clips,
        Viewers viewers) => new(
            Version,
            DateTimeOffset.UtcNow,
            settings.TimeZone.Id,
            AccessMiddleware.RoleOf(context),
            policy.Settings.HasTokens,
            policy.IsLoggedIn(Credentials.Of(context.Request)),
            viewers.Count,
            context.Request.Host.ToUriComponent(),
            settings.ConfigProblem,
            settings.ConfigWarnings,
            placement.Problem,
            journal.Status,
            clips.Status);

    private static IEnumerable<PluginInfo> Plugins(IWorkerState settings) =>
        settings.Plugins.All<PluginFactory>().Select(Describe);

    private static PluginInfo Describe(PluginFactory factory)
    {
        object defaults = Activator.CreateInstance(factory.OptionsType, nonPublic: true)!;
        IEnumerable<PluginOption> options =
            from option in OptionInfo.Of(factory.OptionsType)
            let preset = option.IsSecret ? "" : OptionText.Format(option.Property.GetValue(defaults))
            select new PluginOption(option.Key, option.Description, option.IsRequired, preset);
        string kind = PluginCatalog.KindName(PluginCatalog.KindOf(factory));
        return new PluginInfo(kind, factory.Name, factory.Description, [.. options]);
    }
}

/// <summary>The worker that answered, which in a cluster is one node.</summary>
/// <param name="Time">Its clock.</param>
/// <param name="TimeZone">That of its schedules and daily counts.</param>
/// <param name="Role">What the caller may do.</param>
/// <param name="HasLogin">Whether any token is set.</param>
/// <param name="LoggedIn">Whether the caller has the console's cookie.</param>
/// <param name="Viewers">The consoles, streams and exports that are open.</param>
/// <param name="Host">The request's Host header as it arrived, which a proxy must pass on unchanged.</param>
/// <param name="ConfigProblem">Why the config file was refused, and the settings before it are still in use.</param>
/// <param name="ConfigWarnings">What the settings in use allow, but are unlikely to mean.</param>
/// <param name="ClusterProblem">Why this node cannot be given cameras.</param>
internal sealed record WorkerStatus(
    string Version,
    DateTimeOffset Time,
    string TimeZone,
    Role Role,
    bool HasLogin,
    bool LoggedIn,
    int Viewers,
    string Host,
    string? ConfigProblem,
    IReadOnlyList<string> ConfigWarnings,
    string? ClusterProblem,
    JournalStatus Store,
    ClipStatus Clips);

/// <summary>One named factory of a plugin.</summary>
/// <param name="Kind">What it makes, such as tracker or detector.</param>
internal sealed record PluginInfo(string Kind, string Name, string Description, IReadOnlyList<PluginOption> Options);

/// <summary>A key that a plugin takes in the config. Values that are set there are never shown.</summary>
/// <param name="Default">As it would be written in the config; empty when there is none.</param>
internal sealed record PluginOption(string Key, string Description, bool Required, string Default);
