using Pipeline.Engine.Plugins;
using Pipeline.Web.Access;

namespace Pipeline.Web.Status;

/// <summary>What the API needs to know about the worker's configuration.</summary>
internal interface IWorkerState : IAccessSource
{
    PluginCatalog Plugins { get; }

    /// <summary>That of schedules, and of counts unless a request names another.</summary>
    TimeZoneInfo TimeZone { get; }

    /// <summary>Why the config file is not the one in use; null while it is.</summary>
    string? ConfigProblem { get; }

    /// <summary>What the settings in use allow, but are unlikely to mean.</summary>
    IReadOnlyList<string> ConfigWarnings { get; }
}
