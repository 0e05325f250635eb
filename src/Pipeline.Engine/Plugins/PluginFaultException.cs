using Pipeline.Abstractions;

namespace Pipeline.Engine.Plugins;

/// <summary>A tracker or detector threw, hung, or gave numbers that mean nothing. The message names it.</summary>
/// <param name="kind"><see cref="Tracker"/> or <see cref="Detector"/>.</param>
internal sealed class PluginFaultException(string kind, string plugin, string problem, Exception? cause = null)
    : Exception($"The {kind} \"{plugin}\" {problem}", cause)
{
    public const string Tracker = "tracker";
    public const string Detector = "detector";

    public string Kind => kind;

    public string Plugin => plugin;

    public static PluginFaultException Threw(string kind, string plugin, Exception cause) =>
        cause is InputException
            ? new(kind, plugin, $"cannot run: {cause.Message}", cause)
            : new(kind, plugin, $"failed with {cause.GetType().Name}: {cause.Message}", cause);

    /// <summary>What stops a command: a plugin that refused the user's input has not failed.</summary>
    public Exception ForCommand() => InnerException is InputException ? new InputException(Message, InnerException) : this;
}
