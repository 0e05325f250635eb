using System.Net;
using static System.FormattableString;

namespace Pipeline.Engine.Video.Sources;

/// <summary>Fetches single pictures from a camera's snapshot URL, over one connection where the camera allows it.</summary>
internal sealed class SnapshotClient : IDisposable
{
    private const int MaxPictureBytes = 64 << 20;

    private readonly HttpClient _http;
    private readonly Uri _url;

    /// <param name="url">It may hold a user name and password.</param>
    public SnapshotClient(Uri url, bool trustAnyCertificate)
    {
        _url = new Uri(url.GetComponents(UriComponents.HttpRequestUrl, UriFormat.UriEscaped));
        var handler = new SocketsHttpHandler { PreAuthenticate = true };
        if (url.UserInfo.Split(':', 2) is [var user, var password])
        {
            // For this host alone, wherever it redirects to.
            var login = new NetworkCredential(Uri.UnescapeDataString(user), Uri.UnescapeDataString(password));
            var host = new Uri(_url, "/");
            handler.Credentials = new CredentialCache { { host, "Digest", login }, { host, "Basic", login } };
        }

        if (trustAnyCertificate)
        {
#pragma warning disable CA5359 // The same trust that FFmpeg gives this camera.
            handler.SslOptions.RemoteCertificateValidationCallback = (_, _, _, _) => true;
#pragma warning restore CA5359
        }

        _http = new HttpClient(handler) { MaxResponseContentBufferSize = MaxPictureBytes, Timeout = Timeout.InfiniteTimeSpan };
        _http.DefaultRequestHeaders.CacheControl = new() { NoCache = true };
        _http.DefaultRequestHeaders.UserAgent.Add(new("cfltrack", null));
    }

    /// <summary>Why a picture last failed to come. It never quotes the camera, whose words could hold a secret.</summary>
    public string Failure { get; set; } = "";

    /// <summary>A whole picture; or null if the request failed or was cancelled.</summary>
    public byte[]? Fetch(CancellationToken cancellation)
    {
        try
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, _url);
            using HttpResponseMessage response = _http.Send(request, cancellation);
            using var body = new MemoryStream();
            response.Content.CopyTo(body, null, cancellation);
            byte[] picture = body.ToArray();
            if (response.IsSuccessStatusCode && IsWholePicture(picture))
            {
                return picture;
            }

            Failure = response.IsSuccessStatusCode
                ? "the camera's answer is not a whole picture"
                : Invariant($"the camera answers with status {(int)response.StatusCode}");
        }
        catch (Exception) when (cancellation.IsCancellationRequested)
        {
            Failure = Failure.Length > 0 ? Failure : "the camera does not answer";
        }
        catch (Exception)
        {
            // A camera's odd headers can raise nearly any exception, and one on the polling thread would end the worker.
            Failure = "the connection to the camera fails";
        }

        return null;
    }

    public void Dispose() => _http.Dispose();

    // An answer without a length can be cut short unnoticed, and a JPEG would then be decoded in part. A thumbnail near
    // the start has an end marker too.
    private static bool IsWholePicture(ReadOnlySpan<byte> picture) =>
        PictureStream.CodecOf(picture) is { } codec
        && (codec != "mjpeg" || picture.LastIndexOf<byte>([0xFF, 0xD9]) > picture.TrimEnd((byte)0).Length / 2);
}
