using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Pipeline.Abstractions;

namespace Sinks;

/// <summary>A factory whose sinks write to the worker's log.</summary>
internal abstract class LoggingSinkFactory<TOptions> : SinkFactory<TOptions>, IUsesLogger
    where TOptions : class, new()
{
    protected ILogger Logger { get; private set; } = NullLogger.Instance;

    public void UseLogger(ILogger logger) => Logger = logger;
}
