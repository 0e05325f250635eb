using Pipeline.Engine.Plugins;
using Pipeline.Host.Commands.Batch;

namespace Pipeline.Host.Commands;

/// <summary>Prints a plugin's warnings and errors as the commands print their own.</summary>
/// <param name="verbose">Whether to print every level, and stack traces.</param>
internal sealed class TerminalLogger(string category, bool verbose) : ILogger
{
    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => logLevel != LogLevel.None && (verbose || logLevel >= LogLevel.Warning);

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        if (IsEnabled(logLevel))
        {
            string level = logLevel >= LogLevel.Error ? "error: " : logLevel == LogLevel.Warning ? "warning: " : "";
            string message = $"{formatter(state, exception)} {(verbose ? exception?.ToString() : exception?.Message)}";
            Terminal.Say($"{level}{category[PluginLogger.CategoryPrefix.Length..]}: {message.TrimEnd()}");
        }
    }
}
