using System.Diagnostics;
using System.Threading.Channels;
using Microsoft.Extensions.Logging;
using Pipeline.Abstractions;

namespace Sinks.Mqtt;

/// <summary>Arms and disarms alerts as the broker's messages say: in order, and whatever backlog the events have.</summary>
internal sealed partial class AlertCommands : IDisposable
{
    private const int MostWaiting = 256;

    // Whoever sent it has seen it fail by then, and may have set the alert some other way.
    private static readonly TimeSpan Lifetime = TimeSpan.FromSeconds(10);

    private readonly Channel<Command> _waiting =
        Channel.CreateBounded<Command>(new BoundedChannelOptions(MostWaiting) { FullMode = BoundedChannelFullMode.DropOldest });
    private readonly IAlertSwitches _switches;
    private readonly Topics _topics;
    private readonly ILogger _logger;

    public AlertCommands(IAlertSwitches switches, Topics topics, ILogger logger)
    {
        _switches = switches;
        _topics = topics;
        _logger = logger;
        _ = Task.Run(RunAsync);
    }

    /// <summary>Any thread may call it.</summary>
    public void Hear(HeardMessage message)
    {
        string? alert = _switches.Armed.Keys.FirstOrDefault(name => _topics.AlertCommand(name) == message.Topic);
        string word = message.Payload.Trim().ToUpperInvariant();
        if (alert is null || word.Length == 0)
        {
            return;
        }

        if (message.WasRetained)
        {
            // It would undo every later change, at each reconnection.
            LogFailed(_logger, message.Topic, "It was retained, so it may be old. Publish commands without the retain flag.");
        }
        else if (word is Topics.On or Topics.Off)
        {
            _waiting.Writer.TryWrite(new(alert, word == Topics.On, Stopwatch.GetTimestamp()));
        }
        else
        {
            LogFailed(_logger, message.Topic, $"Send {Topics.On} or {Topics.Off}.");
        }
    }

    public void Dispose() => _waiting.Writer.TryComplete();

    [LoggerMessage(LogLevel.Warning, "A command on {Topic} was not carried out. {Reason}")]
    private static partial void LogFailed(ILogger logger, string topic, string reason);

    private async Task RunAsync()
    {
        await foreach (var (alert, armed, heardAt) in _waiting.Reader.ReadAllAsync())
        {
            try
            {
                TimeSpan left = Lifetime - Stopwatch.GetElapsedTime(heardAt);
                using var limit = new CancellationTokenSource(left > TimeSpan.Zero ? left : TimeSpan.Zero);
                limit.Token.ThrowIfCancellationRequested();
                await _switches.SetArmedAsync(alert, armed, limit.Token);
            }
            catch (Exception e)
            {
                string reason = e is OperationCanceledException ? "The state could not be stored in time." : e.Message;
                LogFailed(_logger, _topics.AlertCommand(alert), reason);
            }
        }
    }

    private sealed record Command(string Alert, bool Armed, long HeardAt);
}
