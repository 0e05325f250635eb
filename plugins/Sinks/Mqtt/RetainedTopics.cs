using System.Collections.Concurrent;
using System.Diagnostics;

namespace Sinks.Mqtt;

/// <summary>What the broker retains, as far as this connection has sent or heard it.</summary>
internal sealed class RetainedTopics(BrokerConnection broker)
{
    private readonly Dictionary<string, string> _sent = [];
    private readonly ConcurrentDictionary<string, string> _heard = [];

    public IEnumerable<RetainedMessage> Heard => _heard.Select(heard => new RetainedMessage(heard.Key, heard.Value));

    /// <summary>Any thread may call it.</summary>
    public void Hear(string topic, string payload)
    {
        if (payload.Length == 0)
        {
            Dismiss(topic);
        }
        else
        {
            _heard[topic] = payload;
        }
    }

    /// <summary>Takes a topic out of <see cref="Heard"/> until its next message.</summary>
    public void Dismiss(string topic) => _heard.TryRemove(topic, out _);

    /// <summary>The topic's next message is sent even if it is the same as the last.</summary>
    public void Forget(string topic) => _sent.Remove(topic);

    public bool WasSent(RetainedMessage message) => _sent.GetValueOrDefault(message.Topic) == message.Payload;

    /// <summary>Sends what has changed, in order, and many at a time. An empty payload deletes a topic.</summary>
    /// <returns>False if the time ran out first. The next call goes on from there.</returns>
    public async Task<bool> SendAsync(IEnumerable<RetainedMessage> messages, TimeSpan atMost, CancellationToken cancellation)
    {
        long started = Stopwatch.GetTimestamp();
        foreach (RetainedMessage[] window in messages.Where(message => !WasSent(message)).Chunk(broker.SendQuota))
        {
            if (Stopwatch.GetElapsedTime(started) > atMost)
            {
                return false;
            }

            Task[] sending = [.. window.Select(message => SendAsync(message, cancellation))];
            Task all = Task.WhenAll(sending);
            await all.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            foreach (var (message, _) in window.Zip(sending).Where(pair => pair.Second.IsCompletedSuccessfully))
            {
                _sent[message.Topic] = message.Payload;
            }

            await all;
        }

        return true;
    }

    private async Task SendAsync(RetainedMessage message, CancellationToken cancellation)
    {
        try
        {
            await broker.PublishAsync(message.Topic, message.Payload, retain: true, cancellation);
        }
        catch (IOException) when ((message.Payload.Length == 0 || message.IsOptional) && broker.IsOpen)
        {
            // That this user may not write there must not hold up events.
        }
    }
}
