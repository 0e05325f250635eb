using System.Globalization;
using System.Net;
using System.Text;
using System.Text.Json;
using Pipeline.Abstractions;
using Sinks.Http;

namespace Sinks.Ntfy;

/// <param name="Id">A notification that comes twice replaces itself, in the apps that can do that.</param>
/// <param name="Link">What a tap opens.</param>
internal sealed record Notification(Guid Id, string Title, string Message, NtfyPriority Priority, string? Link);

/// <summary>Publishes to one topic, as https://docs.ntfy.sh/publish/ describes. No picture holds up its text for long.</summary>
internal sealed class NtfyClient(NtfyOptions options) : IDisposable
{
    // At four bytes each, a title stays within ntfy's 1 KB.
    private const int MostCharacters = 250;

    // The codes in the body of a 429, from ntfy's server/errors.go.
    private const int BandwidthLimit = 42905;
    private const int DailyMessageLimit = 42908;

    // One failure is more likely the network's than the picture's.
    private const int FailuresBeforeTextAlone = 3;

    // By default, a server allows one more request every 5 s.
    private static readonly TimeSpan RequestLimitPause = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan DailyLimitPause = TimeSpan.FromMinutes(5);

    private readonly HttpEndpoint _endpoint =
        new("ntfy server", options.Url, options.CaFile, options.TimeoutSeconds, Login(options));
    private (Guid Id, int Count) _failedUploads;

    /// <returns>False if the picture had to be left out.</returns>
    public async Task<bool> PublishAsync(Notification notification, ReadOnlyMemory<byte> jpeg, CancellationToken cancellation)
    {
        if (!jpeg.IsEmpty && await TryUploadAsync(notification, jpeg, cancellation))
        {
            return true;
        }

        using var text = new StringContent(OneLine(notification.Message));
        await PutAsync(text, Headers(notification), cancellation);
        return jpeg.IsEmpty;
    }

    public void Dispose() => _endpoint.Dispose();

    private static Dictionary<string, string> Login(NtfyOptions options) =>
        !string.IsNullOrEmpty(options.Token) ? new() { ["Authorization"] = $"Bearer {options.Token}" }
        : !string.IsNullOrEmpty(options.Username)
            ? new() { ["Authorization"] = HttpEndpoint.Basic(options.Username, options.Password).ToString() }
        : [];

    private static Dictionary<string, string> Headers(Notification notification)
    {
        Dictionary<string, string> headers = new()
        {
            ["X-Title"] = Encode(OneLine(notification.Title)),
            ["X-Priority"] = ((int)notification.Priority).ToString(CultureInfo.InvariantCulture),
            ["X-Sequence-ID"] = notification.Id.ToString(),
        };
        if (notification.Link is { } link)
        {
            headers["X-Click"] = Encode(link);
        }

        return headers;
    }

    private static string OneLine(string text) => string.Concat(
        text.EnumerateRunes().Take(MostCharacters).Select(rune => Rune.IsControl(rune) ? " " : rune.ToString())).Trim();

    // RFC 2047. Text that merely looks encoded is encoded too, so that it arrives as it is.
    private static string Encode(string text) => Ascii.IsValid(text) && !text.Contains("=?", StringComparison.Ordinal)
        ? text
        : $"=?UTF-8?B?{Convert.ToBase64String(Encoding.UTF8.GetBytes(text))}?=";

    // Zero for an answer that is not ntfy's own, such as a proxy's.
    private static async Task<int> ErrorCodeAsync(HttpResponseMessage response, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(TimeSpan.FromSeconds(2));
        try
        {
            await response.Content.LoadIntoBufferAsync(maxBufferSize: 4096, limit.Token);
            JsonElement error = JsonElement.Parse(await response.Content.ReadAsByteArrayAsync(limit.Token));
            return error.GetProperty("code").GetInt32();
        }
        catch (Exception) when (!cancellation.IsCancellationRequested)
        {
            return 0;
        }
    }

    private async Task<bool> TryUploadAsync(Notification notification, ReadOnlyMemory<byte> jpeg, CancellationToken cancellation)
    {
        Dictionary<string, string> headers = Headers(notification);
        headers["X-Message"] = Encode(OneLine(notification.Message));
        headers["X-Filename"] = "snapshot.jpg";
        using var picture = new ReadOnlyMemoryContent(jpeg) { Headers = { ContentType = new("image/jpeg") } };
        try
        {
            await PutAsync(picture, headers, cancellation);
            return true;
        }
        catch (EventRejectedException)
        {
            // The server has attachments off (400), or this one is over a limit (413, or a 429 for bandwidth).
            return false;
        }
        catch (IOException e) when (e is not SinkBusyException)
        {
            // A proxy can hang up on a large body, and a slow link can time out on it.
            _failedUploads = (notification.Id, _failedUploads.Id == notification.Id ? _failedUploads.Count + 1 : 1);
            if (_failedUploads.Count < FailuresBeforeTextAlone)
            {
                throw;
            }

            // If the text fails too, the picture was not to blame.
            _failedUploads = default;
            return false;
        }
    }

    private async Task PutAsync(HttpContent body, Dictionary<string, string> headers, CancellationToken cancellation)
    {
        using HttpResponseMessage response = await _endpoint.SendAsync(HttpMethod.Put, body, headers, cancellation);
        if (response is { StatusCode: HttpStatusCode.TooManyRequests, Headers.RetryAfter: null })
        {
            throw await ErrorCodeAsync(response, cancellation) switch
            {
                BandwidthLimit when body is ReadOnlyMemoryContent =>
                    new EventRejectedException($"{_endpoint.Name} takes no more pictures today."),
                DailyMessageLimit => new SinkBusyException(
                    $"{_endpoint.Name} takes no more messages today. Give alerts a longer cooldownSeconds.", DailyLimitPause),
                _ => new SinkBusyException($"{_endpoint.Name} answered HTTP 429: too many requests.", RequestLimitPause),
            };
        }

        _endpoint.EnsureDelivered(response);
    }
}
