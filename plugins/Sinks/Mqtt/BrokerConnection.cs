using System.Buffers;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using Pipeline.Abstractions;

namespace Sinks.Mqtt;

/// <param name="WasRetained">The broker held it from before the subscription.</param>
internal readonly record struct HeardMessage(string Topic, string Payload, bool WasRetained);

/// <summary>
/// A connection on which every message is acknowledged. Each session is clean, because the worker's own log is the queue.
/// </summary>
internal sealed class BrokerConnection : IAsyncDisposable
{
    // The fixed header, the packet's id and the topic's length, rounded up.
    private const int PacketOverhead = 16;

    // Mosquitto's default. MQTT 3.1.1 gives a broker no way to name its own.
    private const int LargestSendQuota = 20;

    // States and entities are shorter than this. For a picture, only its presence is compared.
    private const int LongestText = 4096;

    // Brokers answer a payload above their limit with this code, which MQTTnet does not name, or with an error of their own.
    private const MqttClientPublishReasonCode PacketTooLarge = (MqttClientPublishReasonCode)0x95;

    private static readonly TimeSpan ResponseTimeout = TimeSpan.FromSeconds(10);

    private readonly MqttClientOptions _options;
    private readonly string _availability;
    private readonly string _name;
    private IMqttClient? _client;
    private long _largestPacket;

    public BrokerConnection(MqttOptions options, SinkContext context, string availability)
    {
        int port = options.Port ?? (options.Tls ? 8883 : 1883);
        _availability = availability;
        _name = $"The MQTT broker at {options.Host}:{port}";
        MqttClientOptionsBuilder builder = new MqttClientOptionsBuilder()
            .WithTcpServer(options.Host, port)
            .WithProtocolVersion(options.Protocol == MqttVersion.V5 ? MqttProtocolVersion.V500 : MqttProtocolVersion.V311)
            .WithClientId(options.ClientId ?? DefaultClientId(context))
            .WithCleanSession()
            .WithKeepAlivePeriod(TimeSpan.FromSeconds(15))
            .WithWillTopic(availability)
            .WithWillPayload(Topics.Offline)
            .WithWillRetain()
            .WithWillQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce);
        if (options.Username is not null)
        {
            builder.WithCredentials(options.Username, options.Password);
        }

        _options = (options.Tls ? builder.WithTlsOptions(tls => Secure(tls, options)) : builder).Build();
    }

    public bool IsOpen => _client is { IsConnected: true };

    /// <summary>How many messages may await their acknowledgement at once. MQTTnet leaves this to its caller.</summary>
    public int SendQuota { get; private set; } = 1;

    public async Task OpenAsync(CancellationToken cancellation)
    {
        Drop();
        _client = new MqttClientFactory().CreateMqttClient();
        MqttClientConnectResult answer = await AskAsync((client, token) => client.ConnectAsync(_options, token), cancellation);
        if (answer.ResultCode != MqttClientConnectResultCode.Success)
        {
            Drop();
            string advice = answer.ResultCode switch
            {
                MqttClientConnectResultCode.NotAuthorized or MqttClientConnectResultCode.BadUserNameOrPassword =>
                    " Check username and password.",
                MqttClientConnectResultCode.UnsupportedProtocolVersion => " Try protocol: v311.",
                _ => "",
            };
            throw new IOException($"{_name} refused the connection ({answer.ResultCode}).{advice}");
        }

        _largestPacket = answer.MaximumPacketSize is > 0 and var size ? size : long.MaxValue;
        SendQuota = answer.ReceiveMaximum is > 0 and < LargestSendQuota and var quota ? quota : LargestSendQuota;
    }

    /// <summary>A filter that this user may not read gives no messages, and is no error.</summary>
    public Task SubscribeAsync(IEnumerable<string> filters, Action<HeardMessage> hear, CancellationToken cancellation)
    {
        var request = new MqttClientSubscribeOptions();
        request.TopicFilters.AddRange(filters.Select(filter => new MqttTopicFilter { Topic = filter }));
        _client!.ApplicationMessageReceivedAsync += received =>
        {
            ReadOnlySequence<byte> payload = received.ApplicationMessage.Payload;
            string text = Encoding.UTF8.GetString(payload.Slice(0, Math.Min(payload.Length, LongestText)));
            hear(new(received.ApplicationMessage.Topic, text, received.ApplicationMessage.Retain));
            return Task.CompletedTask;
        };
        return AskAsync((client, token) => client.SubscribeAsync(request, token), cancellation);
    }

    public Task PublishAsync(string topic, string text, bool retain, CancellationToken cancellation) =>
        PublishAsync(topic, Encoding.UTF8.GetBytes(text), retain, cancellation);

    /// <exception cref="EventRejectedException">The message is too large, or the broker objects to its content.</exception>
    public async Task PublishAsync(string topic, ReadOnlyMemory<byte> payload, bool retain, CancellationToken cancellation)
    {
        var message = new MqttApplicationMessage
        {
            Topic = topic,
            Payload = new(payload),
            Retain = retain,
            QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce,
        };

        // A broker hangs up on a packet above the size that it announced.
        MqttClientPublishReasonCode answer = payload.Length + Encoding.UTF8.GetByteCount(topic) + PacketOverhead > _largestPacket
            ? PacketTooLarge
            : (await AskAsync((client, token) => client.PublishAsync(message, token), cancellation)).ReasonCode;
        if (answer is PacketTooLarge or MqttClientPublishReasonCode.ImplementationSpecificError
            or MqttClientPublishReasonCode.PayloadFormatInvalid)
        {
            throw new EventRejectedException($"{_name} does not take a message of {payload.Length} bytes on {topic}.");
        }

        if (answer is not (MqttClientPublishReasonCode.Success or MqttClientPublishReasonCode.NoMatchingSubscribers))
        {
            throw new IOException($"{_name} refused a message on {topic} ({answer}). Check this user's rights there.");
        }
    }

    /// <summary>A proper goodbye cancels the will, so it says first what the will would have said.</summary>
    public async ValueTask DisposeAsync()
    {
        try
        {
            if (IsOpen)
            {
                await PublishAsync(_availability, Topics.Offline, retain: true, CancellationToken.None);
                await _client!.TryDisconnectAsync();
            }
        }
        catch (IOException)
        {
            // Then the broker publishes the will.
        }

        Drop();
    }

    // Every broker must accept up to 23 letters and digits. Two clients with one id throw each other out.
    private static string DefaultClientId(SinkContext context) =>
        "cfltrack" + Convert.ToHexStringLower(
            SHA256.HashData(Encoding.UTF8.GetBytes($"{context.WorkerId}/{context.SinkId}")), 0, 7);

    private static void Secure(MqttClientTlsOptionsBuilder tls, MqttOptions options)
    {
        // Revocation lists would be fetched from the internet, and a private authority has none.
        tls.UseTls().WithTargetHost(options.Host).WithRevocationMode(X509RevocationMode.NoCheck);
        if (options.CaFile is not null)
        {
            tls.WithTrustChain(Certificates.Authorities(options.CaFile));
        }

        if (options.CertificateFile is not null)
        {
            tls.WithClientCertificates([Certificates.Identity(options.CertificateFile, options.KeyFile)]);
        }
    }

    private async Task<T> AskAsync<T>(Func<IMqttClient, CancellationToken, Task<T>> ask, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(ResponseTimeout);
        try
        {
            return await ask(_client ?? throw new IOException("The connection is closed."), limit.Token);
        }
        catch (Exception e)
        {
            Drop();
            string cause = limit.IsCancellationRequested ? " does not answer." : $": {e.GetBaseException().Message}";
            throw new IOException(_name + cause, e);
        }
    }

    private void Drop() => Interlocked.Exchange(ref _client, null)?.Dispose();
}
