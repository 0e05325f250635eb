using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Microsoft.Data.Sqlite;

namespace Cluster.Tests.Processes;

/// <summary>One machine of a test's cluster: a config and a data directory, and a worker while it is started.</summary>
internal sealed class Node(ScratchFolder folder, string name) : IDisposable
{
    // These workers live for a minute, in which optimising hot code would cost more CPU than all their work.
    private static readonly Dictionary<string, string> CompileOnce = new() { ["DOTNET_TC_CallCounting"] = "0" };

    private readonly List<WorkerProcess> _lives = [];

    public string Name => name;

    public int Port { get; set; } = QuietPort.Next();

    public string Address => $"127.0.0.1:{Port}";

    /// <summary>The keys of <c>cluster</c> besides the address, the port and the password.</summary>
    public required string ClusterKeys { get; init; }

    /// <summary>The keys of <c>store</c>.</summary>
    public string StoreKeys { get; init; } = "";

    /// <summary>The keys of <c>sinks</c>.</summary>
    public string Sinks { get; set; } = "";

    public required string[] Cameras { get; set; }

    public WorkerProcess Worker => _lives[^1];

    public string Log => string.Concat(_lives.Select(life => life.Log));

    private string Config => $$"""
        dataDirectory: {{name}}
        cluster: { address: 127.0.0.1, port: {{Port}}, redisPassword: "{{RedisServer.Password}}", {{ClusterKeys}} }
        store: { snapshots: false, {{StoreKeys}} }
        sinks: { {{Sinks}} }
        x-camera: &camera
          { source: clip.ts, loop: true, tracker: mosse, targets: [{ x: 20, y: 14, w: 20, h: 20 }], clips: { afterSeconds: 0 } }
        cameras: { {{string.Join(", ", Cameras.Select(camera => $"{camera}: *camera"))}} }

        """;

    public async Task StartAsync() =>
        _lives.Add(await WorkerProcess.ServeFile(folder.Write($"{name}.yaml", Config), CompileOnce));

    public void Reload() => Worker.Rewrite(Config);

    /// <summary>The cameras that give frames here, by this node's own account.</summary>
    public async Task<string[]> RunningAsync()
    {
        using HttpResponseMessage response = await Worker.Http.GetAsync("/readyz");
        JsonObject cameras = JsonNode.Parse(await response.Content.ReadAsStringAsync())!["cameras"]!.AsObject();
        return [.. cameras.Where(camera => (string?)camera.Value!["state"] == "up").Select(camera => camera.Key)];
    }

    public async Task<JsonNode> GetAsync(string path) =>
        JsonNode.Parse(await (await SendAsync(HttpMethod.Get, path)).EnsureSuccessStatusCode().Content.ReadAsStringAsync())!;

    /// <summary>Asks the API, and again after a 503, which a busy machine can cause.</summary>
    public async Task<HttpResponseMessage> SendAsync(HttpMethod method, string path, object? body = null)
    {
        HttpResponseMessage? response = null;
        await Eventually.True(async () =>
        {
            using var request = new HttpRequestMessage(method, $"/api/v1/{path}");
            request.Content = body is null ? null : JsonContent.Create(body);
            response = await Worker.Http.SendAsync(request);
            return response.StatusCode != HttpStatusCode.ServiceUnavailable;
        });
        return response!;
    }

    public Task Logs(string text) =>
        Eventually.True(() => Worker.Log.Contains(text, StringComparison.Ordinal), what: $"{name} logs \"{text}\"");

    /// <summary>What this node has stored on its own disk, in all its lives.</summary>
    public List<CameraEvent> Events(DateTimeOffset after = default)
    {
        using var database = new SqliteConnection($"Data Source={folder[$"{name}/events.db"]};Mode=ReadOnly;Pooling=False");
        database.Open();
        using var query = new SqliteCommand("SELECT json FROM events WHERE time_ms > $after ORDER BY seq", database);
        query.Parameters.AddWithValue("$after", after.ToUnixTimeMilliseconds());
        using SqliteDataReader rows = query.ExecuteReader();
        List<CameraEvent> events = [];
        while (rows.Read())
        {
            events.Add(CameraEvent.FromJson(rows.GetString(0)));
        }

        return events;
    }

    public void Dispose() => _lives.ForEach(life => life.Dispose());
}
