using Pipeline.Engine.Plugins;
using Pipeline.Web.Access;
using Pipeline.Web.Status;

namespace Pipeline.Host.Configuration;

/// <summary>The settings that the worker runs with.</summary>
internal sealed class CurrentSettings(WorkerSettings started) : IWorkerState
{
    /// <summary>Those that it started with, which still hold for the keys that need a restart.</summary>
    public WorkerSettings Started { get; } = started;

    public WorkerSettings Value { get; set; } = started;

    public string? ConfigProblem { get; set; }

    public IReadOnlyList<string> ConfigWarnings =>
        Started.Section.Cluster is { TrustedNetwork: false } running && running.IsOpen()
        && Value.Section.Cluster?.IsOpen() != true
            ? [.. Value.Warnings, $"cluster: {running.Endpoint()} stays open to anyone who reaches it until this node restarts."]
            : Value.Warnings;

    public AccessSettings Access => Value.Section.Access;

    public TimeZoneInfo TimeZone => Value.TimeZone;

    public PluginCatalog Plugins => Value.Plugins;
}
