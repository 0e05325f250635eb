using System.Net;
using System.Net.ServerSentEvents;
using System.Net.WebSockets;
using Host.Tests.Api;

namespace Host.Tests.Deploy;

[Collection(nameof(ApiWorker))]
public sealed class NginxTests(ApiWorker shared) : IAsyncLifetime
{
    private NginxProxy _nginx = null!;

    private string OwnOrigin => $"https://{_nginx.Authority}";

    public async ValueTask InitializeAsync() => _nginx = await NginxProxy.StartAsync(shared.Worker.Url);

    public ValueTask DisposeAsync()
    {
        _nginx?.Dispose();
        return ValueTask.CompletedTask;
    }

    [Fact]
    public async Task A_login_opens_the_console_and_the_API()
    {
        using HttpResponseMessage stranger = await _nginx.Http.GetAsync("/");
        Assert.Equal("login", stranger.Headers.Location?.ToString());
        Assert.Equal(HttpStatusCode.Unauthorized, await _nginx.Http.GetAsync("/api/v1/status").Status());

        using HttpResponseMessage login = await LogIn(OwnOrigin);

        Assert.Equal("./", login.Headers.Location?.ToString());
        Assert.Contains("; secure", login.Headers.GetValues("Set-Cookie").Single());
        Assert.Contains("console/app.js", await _nginx.Http.GetStringAsync("/"));
        Assert.NotEmpty(await _nginx.Http.GetStringAsync("/console/app.js"));
        Assert.Equal("viewer", (await _nginx.Http.GetAsync("/api/v1/status").Json()).Text("role"));
    }

    [Theory]
    [InlineData("https://other.example")]
    [InlineData("https://127.0.0.1")]
    public async Task A_page_of_another_site_or_port_can_neither_log_in_nor_open_the_socket(string origin)
    {
        using var pictures = new PictureClient(ApiWorker.Viewer);

        Assert.Equal(HttpStatusCode.Forbidden, await LogIn(origin).Status());
        await Assert.ThrowsAsync<WebSocketException>(() => Connect(pictures, origin));
        Assert.Equal(HttpStatusCode.Forbidden, pictures.Socket.HttpStatusCode);
    }

    [Theory]
    [InlineData("nvr.example", HttpStatusCode.OK)]
    [InlineData("other.example", HttpStatusCode.BadRequest)]
    public async Task The_worker_sees_the_public_name(string host, HttpStatusCode expected)
    {
        _nginx.Http.DefaultRequestHeaders.Host = host;

        Assert.Equal(expected, await Get("cameras").Status());
    }

    [Fact]
    public async Task A_slash_in_a_cameras_name_stays_encoded() =>
        Assert.Equal(HttpStatusCode.OK, await Get($"cameras/{Uri.EscapeDataString(ApiWorker.OddName)}").Status());

    [Fact]
    public async Task An_event_arrives_while_its_stream_is_open()
    {
        // One small event and no more, which a proxy that buffers would hold back.
        string past = $"camera={Uri.EscapeDataString(ApiWorker.PastCamera)}";
        var newest = (await Get($"events?{past}&limit=2").Json()).At("events");
        _nginx.Http.DefaultRequestHeaders.Add("Last-Event-ID", newest[1].Text("id"));

        using HttpResponseMessage stream = await Get($"events/stream?{past}");
        var events = SseParser.Create(await stream.Content.ReadAsStreamAsync()).EnumerateAsync();

        Assert.Equal(newest[0].Text("id"), (await events.FirstAsync().AsTask().WaitAsync(TimeSpan.FromMinutes(1))).EventId);
    }

    [Fact]
    public async Task Pictures_come_over_the_socket()
    {
        using var pictures = new PictureClient(ApiWorker.Viewer);
        await Connect(pictures, OwnOrigin);

        // A busy worker may answer that it has no frame yet.
        await Eventually.True(async () => (await pictures.Ask("gate")).Jpeg is [0xFF, 0xD8, .., 0xFF, 0xD9]);
    }

    private Task<HttpResponseMessage> Get(string path) => _nginx.Http.SendAsync(
        new HttpRequestMessage(HttpMethod.Get, $"/api/v1/{path}")
        {
            Headers = { Authorization = new("Bearer", ApiWorker.Viewer) },
        },
        HttpCompletionOption.ResponseHeadersRead);

    private Task<HttpResponseMessage> LogIn(string origin) => _nginx.Http.SendAsync(
        new HttpRequestMessage(HttpMethod.Post, "/login")
        {
            Content = new FormUrlEncodedContent([new("token", ApiWorker.Viewer)]),
            Headers = { { "Origin", origin } },
        });

    private Task Connect(PictureClient pictures, string origin)
    {
        pictures.Socket.Options.RemoteCertificateValidationCallback = _nginx.IsTrusted;
        pictures.Socket.Options.SetRequestHeader("Origin", origin);
        return pictures.Socket.ConnectAsync(new Uri($"wss://{_nginx.Authority}/api/v1/live"), CancellationToken.None)
            .WaitAsync(TimeSpan.FromMinutes(1));
    }
}
