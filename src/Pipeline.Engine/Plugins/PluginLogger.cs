using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Pipeline.Engine.Plugins;

/// <summary>
/// A plugin's logger. Plugins are loaded once for the process, and before the config that sets up the log has been read,
/// so each message goes to whatever is the log at that time.
/// </summary>
internal sealed class PluginLogger(string plugin) : ILogger
{
    public const string CategoryPrefix = "Plugins.";

    private static volatile Func<string, ILogger> _create = _ => NullLogger.Instance;

    private readonly string _category = CategoryPrefix + plugin;

    /// <summary>Sends all plugins' messages to the loggers made for their categories, until the result is disposed.</summary>
    public static IDisposable Redirect(Func<string, ILogger> create) =>
        new Redirection(Interlocked.Exchange(ref _create, create));

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => _create(_category).BeginScope(state);

    public bool IsEnabled(LogLevel logLevel) => _create(_category).IsEnabled(logLevel);

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
        _create(_category).Log(logLevel, eventId, state, exception, formatter);

    private sealed class Redirection(Func<string, ILogger> previous) : IDisposable
    {
        public void Dispose() => _create = previous;
    }
}
