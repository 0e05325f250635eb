using System.Net;
using System.Text.Json;
using Host.Tests.Api;

namespace Host.Tests.Editing;

public sealed class EditingRouteTests
{
    private const string Route = "/api/v1/cameras/hall%2Feast/config";
    private const string Entry = """ "lines": { "entry": { "from": [0.5, 0], "to": [0.5, 1] } } """;

    [Fact]
    public async Task Only_an_operator_saves_only_shapes_and_only_once_for_each_version()
    {
        using var folder = new ScratchFolder();
        using var nobody = new ClosedPort();
        string text = $$"""
            access: { editing: true, viewerToken: {{ApiWorker.Viewer}}, operatorToken: {{ApiWorker.Operator}} }
            cameras:
              hall/east:
                source: rtsp://admin:{{ApiWorker.Password}}@{{nobody}}/stream

            """;
        using var worker = await WorkerProcess.Serve(folder, text);
        JsonElement seen = await worker.Send("GET", Route, ApiWorker.Viewer).Json();
        Assert.Contains("viewer cannot save", seen.Text("readOnlyReason"));
        Assert.Equal(HttpStatusCode.Forbidden, await Patch(Entry, ApiWorker.Viewer).Status());

        string[] others =
        [
            """ "source": "x.mp4" """, """ "tracker": "mosse" """, """ "plugins": ["."] """, """ "sinks": {} """,
            """ "access": {} """, """ "zones": null """, """ "zones": { "a": { "points": null } } """, """ "version": "" """,
            """ "lines": { "a": { "from": [0, 0], "to": [1, 1], "classes": ["${HOME}"] } } """,
            """ "lines": { "\ud800": null } """,
        ];
        foreach (string members in others)
        {
            Assert.Contains("not an edit", (await Patch(members).Json(HttpStatusCode.BadRequest)).Text("detail"));
        }

        Assert.Equal(text, File.ReadAllText(worker.ConfigPath));

        HttpResponseMessage[] replies = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => Patch(Entry)));

        Assert.Equal([200, 409, 409, 409], replies.Select(reply => (int)reply.StatusCode).Order());
        Assert.Equal($"{text}    lines:\n      entry: {{ from: [0.5, 0], to: [0.5, 1] }}\n", File.ReadAllText(worker.ConfigPath));
        string told = $"{seen}{string.Concat(await Task.WhenAll(replies.Select(reply => reply.Content.ReadAsStringAsync())))}";
        Assert.All([ApiWorker.Password, ApiWorker.Operator, "rtsp"], secret => Assert.DoesNotContain(secret, told));
        await Eventually.True(async () =>
            (await worker.Send("GET", "/api/v1/cameras", ApiWorker.Viewer).Json())[0].At("lines").GetArrayLength() == 1);

        Task<HttpResponseMessage> Patch(string members, string token = ApiWorker.Operator) =>
            worker.Send("PATCH", Route, token, $$"""{ "version": "{{seen.Text("version")}}", {{members}} }""");
    }
}
