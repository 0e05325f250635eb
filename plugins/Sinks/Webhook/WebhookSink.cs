using System.Globalization;
using System.Net.Http.Headers;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json.Nodes;
using Pipeline.Abstractions;

namespace Sinks.Webhook;

internal sealed class WebhookSink : IEventSink, IDisposable
{
    private readonly WebhookOptions _options;
    private readonly Uri _url;
    private readonly HttpClient _http;

    public WebhookSink(WebhookOptions options)
    {
        _options = options;
        _url = new Uri(options.Url);
        _http = new HttpClient(Handler(options, _url)) { Timeout = TimeSpan.FromSeconds(options.TimeoutSeconds) };
        foreach (var (name, value) in options.Headers)
        {
            _http.DefaultRequestHeaders.TryAddWithoutValidation(name, value);
        }

        if (!_http.DefaultRequestHeaders.Contains("User-Agent"))
        {
            _http.DefaultRequestHeaders.Add("User-Agent", "cfltrack");
        }

        if (_url.UserInfo.Length > 0)
        {
            string login = Uri.UnescapeDataString(
                _url.UserInfo.Contains(':', StringComparison.Ordinal) ? _url.UserInfo : $"{_url.UserInfo}:");
            _http.DefaultRequestHeaders.Authorization = new("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes(login)));
        }
    }

    // The host alone: the rest of the URL may be a secret.
    private string Name => $"The webhook at {_url.Host}:{_url.Port}";

    public bool Accepts(CameraEvent cameraEvent) =>
        _options.Types.Length == 0 || _options.Types.Contains(cameraEvent.Type, StringComparer.OrdinalIgnoreCase);

    public async Task SendAsync(CameraEvent cameraEvent, ReadOnlyMemory<byte> snapshot, CancellationToken cancellation)
    {
        using HttpRequestMessage request = Request(cameraEvent, snapshot);
        using HttpResponseMessage response = await PostAsync(request, cancellation);
        int status = (int)response.StatusCode;

        // With Retry-After, even a 413 is temporary (RFC 9110, section 15.5.14).
        if (status is 413 or 429 or >= 500 && RetryAfter(response.Headers) is { } pause)
        {
            throw new SinkBusyException($"{Name} answered HTTP {status}, and asks to wait {pause.TotalSeconds:0} s.", pause);
        }

        // Only these are about the event itself. A wrong token or path can be put right, and then nothing is lost.
        if (status is 400 or 409 or 413 or 422)
        {
            throw new EventRejectedException($"{Name} refused the event with HTTP {status}.");
        }

        if (status is < 200 or >= 300)
        {
            throw new IOException(
                $"{Name} answered HTTP {status}.{(status is >= 300 and < 400 ? " Set url to where it redirects." : "")}");
        }
    }

    public void Dispose() => _http.Dispose();

    // A date is measured against the server's own clock, which need not agree with ours.
    private static TimeSpan? RetryAfter(HttpResponseHeaders headers) =>
        (headers.RetryAfter?.Delta ?? headers.RetryAfter?.Date - (headers.Date ?? DateTimeOffset.UtcNow)) is { } pause
            ? TimeSpan.FromTicks(Math.Max(0, pause.Ticks))
            : null;

    private static SocketsHttpHandler Handler(WebhookOptions options, Uri url)
    {
        X509ChainPolicy? trust = null;
        if (options.CaFile is not null)
        {
            trust = new() { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
            trust.CustomTrustStore.AddRange(Certificates.Authorities(options.CaFile));
        }

        return new SocketsHttpHandler
        {
            // A redirect would turn the POST into a GET, or hand the headers to another host.
            AllowAutoRedirect = false,
            UseCookies = false,
            UseProxy = !url.IsLoopback,

            // The name is looked up again with each new connection.
            PooledConnectionLifetime = TimeSpan.FromMinutes(5),
            SslOptions = { CertificateChainPolicy = trust },
        };
    }

    private HttpRequestMessage Request(CameraEvent cameraEvent, ReadOnlyMemory<byte> snapshot)
    {
        string json = cameraEvent.ToJson();
        if (_options.Snapshots && !snapshot.IsEmpty)
        {
            JsonNode withPicture = JsonNode.Parse(json)!;
            withPicture["snapshot"] = Convert.ToBase64String(snapshot.Span);
            json = withPicture.ToJsonString();
        }

        string timestamp = DateTimeOffset.UtcNow.ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture);
        var request = new HttpRequestMessage(HttpMethod.Post, _url)
        {
            Content = new StringContent(json, Encoding.UTF8, "application/json"),
        };
        request.Headers.Add("Cfltrack-Event-Id", cameraEvent.Id.ToString());
        request.Headers.Add("Cfltrack-Timestamp", timestamp);
        if (!string.IsNullOrEmpty(_options.Secret))
        {
            byte[] signature =
                HMACSHA256.HashData(Encoding.UTF8.GetBytes(_options.Secret), Encoding.UTF8.GetBytes($"{timestamp}.{json}"));
            request.Headers.Add("Cfltrack-Signature", $"sha256={Convert.ToHexStringLower(signature)}");
        }

        return request;
    }

    private async Task<HttpResponseMessage> PostAsync(HttpRequestMessage request, CancellationToken cancellation)
    {
        try
        {
            // The body is never read, so an endless one costs nothing.
            return await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
        }
        catch (HttpRequestException e)
        {
            throw new IOException($"{Name}: {e.GetBaseException().Message}", e);
        }
        catch (TaskCanceledException e) when (!cancellation.IsCancellationRequested)
        {
            throw new IOException($"{Name} does not answer.", e);
        }
    }
}
