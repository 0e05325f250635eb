using Microsoft.Extensions.Logging;

namespace Pipeline.Abstractions;

/// <summary>A <see cref="PluginFactory"/> that writes to the worker's log, or passes a logger to what it creates.</summary>
/// <remarks>To implement it, reference the package Microsoft.Extensions.Logging.Abstractions, version 10.</remarks>
public interface IUsesLogger
{
    /// <summary>Called once, before the factory is asked to create anything.</summary>
    /// <param name="logger">
    /// Its category is <c>Plugins.NAME</c>. It may be kept, and used from any thread. Commands other than <c>serve</c> and
    /// <c>demo</c> print only its warnings and errors.
    /// </param>
    void UseLogger(ILogger logger);
}
