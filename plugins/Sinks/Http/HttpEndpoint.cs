using System.Net.Http.Headers;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Pipeline.Abstractions;

namespace Sinks.Http;

/// <summary>A URL that a sink sends requests to, and what its answers mean for delivery.</summary>
internal sealed class HttpEndpoint : IDisposable
{
    public const string UrlRule = "must start with http:// or https://, with any @ / # ? in a password percent-encoded.";

    private readonly Uri _url;
    private readonly HttpClient _http;

    /// <param name="kind">What messages call it, such as "webhook".</param>
    /// <param name="url">A USER:PASSWORD@ in it becomes basic authentication.</param>
    public HttpEndpoint(string kind, string url, string? caFile, double timeoutSeconds, Dictionary<string, string> headers)
    {
        _url = new Uri(url);
        _http = new HttpClient(Handler(caFile, _url)) { Timeout = TimeSpan.FromSeconds(timeoutSeconds) };

        // The host alone: the rest of the URL may be a secret.
        Name = $"The {kind} at {_url.Host}:{_url.Port}";
        foreach (var (name, value) in headers)
        {
            _http.DefaultRequestHeaders.TryAddWithoutValidation(name, value);
        }

        if (!_http.DefaultRequestHeaders.Contains("User-Agent"))
        {
            _http.DefaultRequestHeaders.Add("User-Agent", "cfltrack");
        }

        if (_url.UserInfo.Length > 0)
        {
            string[] login = [.. _url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString)];
            _http.DefaultRequestHeaders.Authorization = Basic(login[0], login.ElementAtOrDefault(1));
        }
    }

    public string Name { get; }

    /// <summary>Null for text that breaks <see cref="UrlRule"/>.</summary>
    public static Uri? Parse(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out Uri? url) && url.Scheme is "http" or "https" && !SplitsPassword(url)
            ? url
            : null;

    public static AuthenticationHeaderValue Basic(string username, string? password) =>
        new("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes($"{username}:{password}")));

    /// <summary>Returns once the answer's headers are in, so an endless body costs nothing.</summary>
    /// <exception cref="IOException">There is no answer.</exception>
    public async Task<HttpResponseMessage> SendAsync(
        HttpMethod method, HttpContent content, Dictionary<string, string> headers, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(method, _url) { Content = content };
        foreach (var (name, value) in headers)
        {
            request.Headers.Add(name, value);
        }

        try
        {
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

    /// <summary>Throws what tells the worker to pause, to skip the event or to try again, unless the answer is a 2xx.</summary>
    public void EnsureDelivered(HttpResponseMessage response)
    {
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
            string advice = status switch
            {
                >= 300 and < 400 => " Set url to where it redirects.",
                401 or 403 => " Check the login or token, and its rights.",
                _ => "",
            };
            throw new IOException($"{Name} answered HTTP {status}.{advice}");
        }
    }

    public void Dispose() => _http.Dispose();

    // In https://me:12/34@host the user would be taken for the host, and part of the password for the port.
    private static bool SplitsPassword(Uri url) =>
        url.UserInfo.Length == 0 && !url.IsDefaultPort
        && (url.AbsolutePath + url.Fragment).Contains('@', StringComparison.Ordinal);

    // A date is measured against the server's own clock, which need not agree with ours.
    private static TimeSpan? RetryAfter(HttpResponseHeaders headers) =>
        (headers.RetryAfter?.Delta ?? headers.RetryAfter?.Date - (headers.Date ?? DateTimeOffset.UtcNow)) is { } pause
            ? TimeSpan.FromTicks(Math.Max(0, pause.Ticks))
            : null;

    private static SocketsHttpHandler Handler(string? caFile, Uri url)
    {
        X509ChainPolicy? trust = null;
        if (caFile is not null)
        {
            trust = new() { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
            trust.CustomTrustStore.AddRange(Certificates.Authorities(caFile));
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
}
