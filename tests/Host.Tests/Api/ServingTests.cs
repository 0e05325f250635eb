using System.Net;
using System.Net.WebSockets;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.WebUtilities;

namespace Host.Tests.Api;

/// <summary>What needs a worker of its own: starting, stopping, and changing what it runs with.</summary>
public sealed class ServingTests : IDisposable
{
    private const string Stream = "/api/v1/cameras/gate/stream";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Listening_for_other_machines_without_a_token_is_refused_at_start()
    {
        ProcessResult result =
            ChildProcess.Cfltrack("serve", "--config", _folder.Write("c.yaml", "cameras: {}"), "--urls", "http://0.0.0.0:0");

        Assert.Equal(2, result.ExitCode);
        Assert.Contains("needs a token", Assert.Single(result.Errors.TrimEnd().Split('\n')));
    }

    [Fact]
    public async Task Viewers_are_limited_and_those_that_stall_hold_up_neither_the_camera_nor_a_stop()
    {
        SwayingTarget.WriteTo(_folder);
        using var worker = await WorkerProcess.Serve(
            _folder, "access: { maxViewers: 3 }\ncameras: { gate: { source: clip.mp4, loop: true, timeoutSeconds: 120 } }");
        await worker.WaitFor(m => m.Processed("gate") > 0);
        using HttpResponseMessage video = await worker.Send("GET", Stream),
            events = await worker.Send("GET", "/api/v1/events/stream");
        using var stalled = new PictureClient("none needed");
        await stalled.Connect(worker);

        // Far more pictures than the sockets' buffers hold, and none is read.
        await Task.WhenAny(Flood(stalled), Task.Delay(TimeSpan.FromSeconds(1)));
        Assert.Contains(
            "access.maxViewers", (await worker.Send("GET", Stream).Json(HttpStatusCode.TooManyRequests)).Text("detail"));
        double processed = (await worker.Metrics()).Processed("gate");
        await worker.WaitFor(m => m.Processed("gate") > processed + 20);

        // A stop that waits for a connection lasts the host's whole timeout of 20 s.
        worker.Process.Signal("TERM");
        ProcessResult stopped = worker.Process.Wait(seconds: 19);

        Assert.Equal(0, stopped.ExitCode);
        Assert.DoesNotMatch(" (error|warn) ", stopped.Errors);
        await Assert.ThrowsAnyAsync<HttpRequestException>(events.Content.ReadAsStringAsync);

        static async Task Flood(PictureClient client)
        {
            for (int i = 0; i < 2000; i++)
            {
                await client.Send("""{"camera": "gate"}""");
            }
        }
    }

    [Fact]
    public async Task A_rotated_token_ends_its_streams_and_a_lost_camera_shows_no_old_picture()
    {
        SwayingTarget.WriteTo(_folder);
        using var nobody = new ClosedPort();
        using var worker =
            await WorkerProcess.Serve(_folder, Config(ApiWorker.Viewer, "clip.mp4, loop: true, timeoutSeconds: 120"));
        await Eventually.True(async () => await worker.Send("GET", "/readyz").Status() == HttpStatusCode.OK);
        using HttpResponseMessage video = await worker.Send("GET", Stream, ApiWorker.Operator);
        using var viewer = new PictureClient(ApiWorker.Viewer);
        await viewer.Connect(worker);

        worker.Rewrite(Config(ApiWorker.Viewer + "-next", $"\"rtsp://{nobody}/\""));

        await Assert.ThrowsAsync<WebSocketException>(viewer.Receive);
        Assert.Equal(HttpStatusCode.Unauthorized, await worker.Send("GET", "/metrics", ApiWorker.Viewer).Status());
        Assert.Equal(HttpStatusCode.OK, await worker.Send("GET", "/metrics", ApiWorker.Viewer + "-next").Status());
        await Eventually.True(async () =>
            (await worker.Send("GET", "/api/v1/status", ApiWorker.Operator).Json()).At("viewers").GetInt32() == 1);
        var parts = new MultipartReader("cfltrack-frame", await video.Content.ReadAsStreamAsync());
        for (int height = 240; height == 240;)
        {
            using var picture = new MemoryStream();
            await (await parts.ReadNextSectionAsync().WaitAsync(TimeSpan.FromMinutes(1)))!.Body.CopyToAsync(picture);
            height = SkiaSharp.SKBitmap.DecodeBounds(picture.ToArray()).Height;
        }

        static string Config(string token, string source) =>
            $"access: {{ viewerToken: {token}, operatorToken: {ApiWorker.Operator} }}\ncameras: {{ gate: {{ source: "
                + $"{source} }} }}\n";
    }

    [Fact]
    public async Task The_kestrel_section_turns_TLS_on_for_the_login_and_the_picture_socket()
    {
        var files = TestCertificate.Create(_folder, "tls/worker");
        using X509Certificate2 certificate = X509CertificateLoader.LoadCertificateFromFile(files.File);
        using var worker = await WorkerProcess.ServeFile(urls: "https://127.0.0.1:0", configPath: _folder.Write("c.yaml", $$"""
            access: { viewerToken: {{ApiWorker.Viewer}} }
            kestrel: { certificates: { default: { path: tls/worker.pem, keyPath: tls/worker.key } } }
            cameras: {}
            """));
        using var handler = new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false };
        handler.SslOptions.RemoteCertificateValidationCallback = (_, shown, _, _) =>
            shown?.GetCertHashString() == certificate.Thumbprint;
        using var http = new HttpClient(handler) { BaseAddress = worker.Url };
        var live = new Uri($"wss://{worker.Url.Authority}/api/v1/live");

        using (ClientWebSocket stranger = OverHttp2())
        {
            await Assert.ThrowsAsync<WebSocketException>(() => stranger.ConnectAsync(live, http, CancellationToken.None));
        }

        using HttpResponseMessage login =
            await http.PostAsync("/login", new FormUrlEncodedContent([new("token", ApiWorker.Viewer)]));
        Assert.Contains("; secure", login.Headers.GetValues("Set-Cookie").Single());
        using ClientWebSocket viewer = OverHttp2();
        await viewer.ConnectAsync(live, http, CancellationToken.None);
        await viewer.CloseAsync(WebSocketCloseStatus.NormalClosure, null, CancellationToken.None);
        Assert.Equal(WebSocketCloseStatus.NormalClosure, viewer.CloseStatus);

        static ClientWebSocket OverHttp2() =>
            new() { Options = { HttpVersion = HttpVersion.Version20, HttpVersionPolicy = HttpVersionPolicy.RequestVersionExact } };
    }
}
