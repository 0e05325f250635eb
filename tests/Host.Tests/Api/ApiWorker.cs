using System.Net;
using System.Text;
using System.Text.Json;
using Microsoft.Extensions.Logging.Abstractions;
using Pipeline.Storage;

namespace Host.Tests.Api;

/// <summary>One worker with tokens, live cameras, a dead one and a history, for the tests that leave it as it is.</summary>
public sealed class ApiWorker : IAsyncLifetime
{
    public const string Viewer = "viewer-0123456789abcdef";
    public const string Operator = "operator-0123456789abcdef";
    public const string Password = "hunter2-camera";
    public const string OddName = "<b>x</b> & \"é\"+?#/../y";
    public const string PastCamera = "=SUM(A1),\"old\"";
    public const int PastEvents = 2100;

    private readonly ScratchFolder _folder = new();
    private readonly ClosedPort _nobody = new();

    /// <summary>When the history starts. It has one event a second, every third of them a car.</summary>
    public DateTimeOffset Past { get; } = new(DateTime.UtcNow.Date.AddDays(-2), TimeSpan.Zero);

    public WorkerProcess Worker { get; private set; } = null!;

    public async ValueTask InitializeAsync()
    {
        LongClip.WriteTo(_folder);
        await WriteHistoryAsync();
        _folder.Write("operators.txt", $"# on call\r\n{Operator}\r\n");
        string config = $$"""
            access: { operatorTokenFile: operators.txt, hosts: [nvr.example] }
            sinks:
              hook: { name: webhook, url: "http://user:{{Password}}@{{_nobody}}/{{Password}}", secret: {{Password}} }
            cameras:
              gate:
                { {{LongClip.Source}}, tracker: mosse, challenger: cflb, {{SwayingTarget.Targets}},
                  lines: { middle: { from: [0.5, 0], to: [0.5, 1] } },
                  zones: { all: { points: [[0, 0], [1, 0], [1, 1], [0, 1]] } } }
              '{{OddName}}': { {{LongClip.Source}}, tracker: mosse, width: 160 }
              dead: { source: "rtsp://admin:{{Password}}@{{_nobody}}/stream" }
            """;
        Worker = await WorkerProcess.Serve(
            _folder, config, new Dictionary<string, string> { ["CFLTRACK_access__viewerToken"] = Viewer });
        Worker.Http.DefaultRequestHeaders.Authorization = new("Bearer", Viewer);
        await Worker.WaitFor(m => m.Sum("cfltrack_camera_up") == 2 && m.Sum("cfltrack_events_total", "type=camera_down") > 0
            && m.Sum("cfltrack_line_crossings_total") > 0);
    }

    public ValueTask DisposeAsync()
    {
        Worker?.Dispose();
        _nobody.Dispose();
        _folder.Dispose();
        return ValueTask.CompletedTask;
    }

    private async Task WriteHistoryAsync()
    {
        await using var journal = await EventJournal.OpenAsync(_folder["data"], new(), NullLogger.Instance, TimeProvider.System);
        for (int i = 0; i < PastEvents; i++)
        {
            var ended = new CameraEvent { Time = Past.AddSeconds(i), Camera = PastCamera, Type = EventTypes.TrackEnded };
            journal.Publish(ended with { TrackId = i, Class = i % 3 == 0 ? "car" : "person" });
        }

        await Eventually.True(() => journal.Status.Stored == PastEvents);
    }
}

[CollectionDefinition(nameof(ApiWorker))]
public sealed class SharesApiWorker : ICollectionFixture<ApiWorker>;

internal static class Calls
{
    /// <param name="token">Null for the client's own; empty for none.</param>
    public static Task<HttpResponseMessage> Send(
        this WorkerProcess worker, string method, string path, string? token = null, string? json = null,
            params (string Name, string Value)[] headers)
    {
        var request = new HttpRequestMessage(new HttpMethod(method), path);
        request.Content = json is null ? null : new StringContent(json, Encoding.UTF8, "application/json");
        request.Headers.Authorization = token is null ? null : token.Length == 0 ? new("None") : new("Bearer", token);
        Array.ForEach(headers, header => request.Headers.TryAddWithoutValidation(header.Name, header.Value));
        return worker.Http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
    }

    public static async Task<HttpStatusCode> Status(this Task<HttpResponseMessage> call)
    {
        using HttpResponseMessage reply = await call;
        return reply.StatusCode;
    }

    public static async Task<JsonElement> Json(this Task<HttpResponseMessage> call, HttpStatusCode expected = HttpStatusCode.OK)
    {
        using HttpResponseMessage reply = await call;
        string body = await reply.Content.ReadAsStringAsync();
        Assert.True(reply.StatusCode == expected, $"{reply.RequestMessage?.RequestUri}: {reply.StatusCode} {body}");
        return JsonElement.Parse(body);
    }

    public static Task<JsonElement> Get(this WorkerProcess worker, string path) => worker.Send("GET", $"/api/v1/{path}").Json();

    public static JsonElement At(this JsonElement json, params string[] path) =>
        path.Aggregate(json, (inner, name) => inner.GetProperty(name));

    public static string? Text(this JsonElement json, params string[] path) => json.At(path).GetString();

    /// <returns>The cookie as a browser would send it back, or null when the token is refused.</returns>
    public static async Task<string?> LogIn(this WorkerProcess worker, string token)
    {
        using HttpResponseMessage reply = await worker.Http.PostAsync("/login", new FormUrlEncodedContent([new("token", token)]));
        return reply.Headers.TryGetValues("Set-Cookie", out var cookies) ? cookies.Single().Split(';')[0] : null;
    }
}
