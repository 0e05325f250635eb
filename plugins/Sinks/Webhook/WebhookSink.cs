using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Pipeline.Abstractions;
using Sinks.Http;

namespace Sinks.Webhook;

internal sealed class WebhookSink(WebhookOptions options) : IEventSink, IDisposable
{
    private readonly HttpEndpoint _endpoint =
        new("webhook", options.Url, options.CaFile, options.TimeoutSeconds, options.Headers);

    public async Task SendAsync(CameraEvent cameraEvent, ReadOnlyMemory<byte> snapshot, CancellationToken cancellation)
    {
        string json = cameraEvent.ToJson();
        if (options.Snapshots && !snapshot.IsEmpty)
        {
            JsonNode withPicture = JsonNode.Parse(json)!;
            withPicture["snapshot"] = Convert.ToBase64String(snapshot.Span);
            json = withPicture.ToJsonString();
        }

        using var body = new StringContent(json, Encoding.UTF8, "application/json");
        using HttpResponseMessage response =
            await _endpoint.SendAsync(HttpMethod.Post, body, Headers(cameraEvent.Id, json), cancellation);
        _endpoint.EnsureDelivered(response);
    }

    public void Dispose() => _endpoint.Dispose();

    private Dictionary<string, string> Headers(Guid id, string json)
    {
        string timestamp = DateTimeOffset.UtcNow.ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture);
        Dictionary<string, string> headers = new() { ["Cfltrack-Event-Id"] = id.ToString(), ["Cfltrack-Timestamp"] = timestamp };
        if (!string.IsNullOrEmpty(options.Secret))
        {
            byte[] signature =
                HMACSHA256.HashData(Encoding.UTF8.GetBytes(options.Secret), Encoding.UTF8.GetBytes($"{timestamp}.{json}"));
            headers["Cfltrack-Signature"] = $"sha256={Convert.ToHexStringLower(signature)}";
        }

        return headers;
    }
}
