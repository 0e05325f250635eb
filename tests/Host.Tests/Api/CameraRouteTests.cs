using System.Net;
using System.Net.WebSockets;
using System.Text.Json;
using Microsoft.AspNetCore.WebUtilities;
using Pipeline.Web.Cameras;
using Pipeline.Web.Http;
using SkiaSharp;

namespace Host.Tests.Api;

[Collection(nameof(ApiWorker))]
public sealed class CameraRouteTests(ApiWorker shared)
{
    private const string Box = """{"x": 140, "y": 100, "w": 40, "h": 40}""";

    private static readonly string Odd = $"cameras/{Uri.EscapeDataString(ApiWorker.OddName)}";

    private readonly WorkerProcess _worker = shared.Worker;

    [Fact]
    public async Task The_list_has_each_cameras_health_and_rules()
    {
        var cameras = (await _worker.Get("cameras")).EnumerateArray().ToDictionary(camera => camera.Text("name")!);

        Assert.Equal([ApiWorker.OddName, "dead", "gate"], cameras.Keys);
        Assert.Equal(("up", null, "mosse"),
            (cameras["gate"].Text("state"), cameras["gate"].Text("node"), cameras["gate"].Text("tracker")));
        Assert.Equal(1, cameras["gate"].At("zones")[0].At("occupancy").GetInt32());
        Assert.Equal("down", cameras["dead"].Text("state"));
        Assert.Contains("refuse", cameras["dead"].Text("reason"));
    }

    [Fact]
    public async Task The_detail_has_the_stages_and_both_trackers_and_survives_a_trip_through_JSON()
    {
        JsonElement json = await _worker.Get("cameras/gate");

        CameraDetail detail = json.Deserialize<CameraDetail>(ApiJson.Options)!;

        Assert.Equal(["decode", "queue", "track", "rules", "publish"],
            json.At("stages").EnumerateArray().Select(stage => stage.Text("stage")));
        Assert.Equal(["mosse", "cflb"], detail.Trackers.Select(tracker => tracker.Name));
        Assert.True(JsonElement.DeepEquals(json, JsonSerializer.SerializeToElement(detail, ApiJson.Options)));
    }

    [Fact]
    public async Task A_track_is_started_inspected_and_ended_in_source_pixels_on_a_camera_with_any_name()
    {
        var started = await _worker.Send("POST", $"/api/v1/{Odd}/tracks", ApiWorker.Operator, Box).Json(HttpStatusCode.Created);
        string track = $"{Odd}/tracks/{started.At("id")}";

        JsonElement frame = default;
        await Eventually.True(async () => (frame = await _worker.Get($"{Odd}/tracks")).At("tracks").GetArrayLength() == 1);
        Assert.Equal((320, 40), (frame.At("width").GetInt32(), frame.At("tracks")[0].At("box", "w").GetInt32()));
        JsonElement inspection = await _worker.Get($"{track}/inspection");
        Assert.All(["patch", "filter", "response"], map =>
            Assert.True(SKBitmap.DecodeBounds(inspection.At(map).GetBytesFromBase64()).Width >= 8));

        Assert.Equal(HttpStatusCode.NoContent, await _worker.Send("DELETE", $"/api/v1/{track}", ApiWorker.Operator).Status());
        Assert.Equal(HttpStatusCode.NotFound, await _worker.Send("DELETE", $"/api/v1/{track}", ApiWorker.Operator).Status());
    }

    [Theory]
    [InlineData("GET", "cameras/nowhere", null, 404, "no camera \"nowhere\"")]
    [InlineData("GET", "cameras/nowhere/stream", null, 404, "no camera")]
    [InlineData("GET", "cameras/dead/snapshot", null, 503, "no live picture")]
    [InlineData("GET", "cameras/dead/stream", null, 503, "no live picture")]
    [InlineData("GET", "cameras/gate/snapshot?size=large", null, 400, "size: \"large\"")]
    [InlineData("GET", "cameras/gate/stream?size=0", null, 400, "size:")]
    [InlineData("GET", "cameras/gate/tracks/999999/inspection", null, 404, "no track 999999")]
    [InlineData("GET", "live", null, 400, "WebSocket")]
    [InlineData("GET", "nothing", null, 404, "openapi.json")]
    [InlineData("PUT", "cameras/gate", "{}", 405, "method")]
    [InlineData("POST", "cameras/dead/tracks", Box, 503, "no live picture")]
    [InlineData("POST", "cameras/gate/tracks", null, 400, "body")]
    [InlineData("POST", "cameras/gate/tracks", "{", 400, "not a box")]
    [InlineData("POST", "cameras/gate/tracks", """{"y": 1, "w": 40, "h": 40}""", 400, "not a box")]
    [InlineData("POST", "cameras/gate/tracks", """{"x": "NaN", "y": 1, "w": 40, "h": 40}""", 400, "not a box")]
    [InlineData("POST", "cameras/gate/tracks", """{"x": 1, "y": 1, "w": 1e300, "h": 40}""", 400, "The box")]
    [InlineData("POST", "cameras/gate/tracks", """{"x": 900, "y": 1, "w": 40, "h": 40}""", 400, "outside the picture")]
    [InlineData("GET", "events?limit=0", null, 400, "1000")]
    [InlineData("GET", "events?limit=many", null, 400, "limit: \"many\"")]
    [InlineData("GET", "events?cursor=x", null, 400, "cursor")]
    [InlineData("GET", "events?camera=a%00", null, 400, "control character")]
    [InlineData("GET", "events/stream?type=line_crosed", null, 400, "line_crossed")]
    [InlineData("GET", "events/export?from=01/02/2026", null, 400, "from: \"01/02/2026\"")]
    [InlineData("GET", "events/00000000-0000-0000-0000-000000000000/snapshot", null, 404, "expired")]
    public async Task A_bad_request_gets_problem_details_that_name_the_cause(
        string method, string path, string? body, int status, string cause)
    {
        using HttpResponseMessage reply = await _worker.Send(method, $"/api/v1/{path}", ApiWorker.Operator, body);

        var problem = JsonElement.Parse(await reply.Content.ReadAsStringAsync());
        Assert.Equal((status, status), ((int)reply.StatusCode, problem.At("status").GetInt32()));
        Assert.Equal("application/problem+json", reply.Content.Headers.ContentType?.MediaType);
        Assert.Contains(cause, problem.Text("detail"));
    }

    [Theory]
    [InlineData("Expect", "100-continue")]
    [InlineData("Transfer-Encoding", "chunked")]
    public async Task A_request_above_the_limit_is_refused(string header, string value)
    {
        var call = _worker.Send(
            "POST", "/api/v1/cameras/gate/tracks", ApiWorker.Operator, new string(' ', 17_000) + Box, (header, value));

        Assert.Contains("16384 bytes", (await call.Json(HttpStatusCode.RequestEntityTooLarge)).Text("detail"));
    }

    [Fact]
    public async Task The_stream_is_MJPEG_of_changing_frames()
    {
        using HttpResponseMessage reply = await _worker.Send("GET", "/api/v1/cameras/gate/stream");
        var parts = new MultipartReader(
            reply.Content.Headers.ContentType!.Parameters.Single().Value!, await reply.Content.ReadAsStreamAsync());

        List<byte[]> pictures = [];
        while (pictures.Count < 3)
        {
            using var picture = new MemoryStream();
            await (await parts.ReadNextSectionAsync())!.Body.CopyToAsync(picture);
            pictures.Add(picture.ToArray());
        }

        Assert.All(pictures, picture => Assert.Equal(new SKSizeI(320, 240), SKBitmap.DecodeBounds(picture).Size));
        Assert.True(pictures.DistinctBy(Convert.ToBase64String).Count() > 1);
    }

    [Fact]
    public async Task Frames_are_encoded_only_when_asked_for_and_once_for_all_viewers()
    {
        PictureClient[] viewers = [.. Enumerable.Range(0, 6).Select(_ => new PictureClient(ApiWorker.Viewer))];
        await Task.WhenAll(viewers.Select(viewer => viewer.Connect(_worker)));
        long before = (await _worker.Get(Odd)).At("picturesEncoded").GetInt64();

        long[][] seen = await Task.WhenAll(viewers.Select(Watch));
        long last = seen.Max(sequences => sequences.Max());
        await Eventually.True(async () => (await _worker.Get($"{Odd}/tracks")).At("sequence").GetInt64() > last + 3);

        Assert.Equal(seen.SelectMany(sequences => sequences).Distinct().Count(),
            (await _worker.Get(Odd)).At("picturesEncoded").GetInt64() - before);
        Assert.All(seen, sequences => Assert.Equal(sequences.Distinct().Order(), sequences));
        Array.ForEach(viewers, viewer => viewer.Dispose());

        static async Task<long[]> Watch(PictureClient viewer)
        {
            List<long> sequences = [];
            while (sequences.Count < 5)
            {
                var (answer, jpeg) = await viewer.Ask(ApiWorker.OddName, sequences.Count == 0 ? null : sequences[^1]);
                sequences.AddRange(jpeg.Length == 0 ? [] : [answer.At("frame", "sequence").GetInt64()]);
            }

            return [.. sequences];
        }
    }

    [Theory]
    [InlineData("gate", 1)]
    [InlineData("{}", 1)]
    [InlineData("""{"camera": null}""", 1)]
    [InlineData(" ", 5000)]
    public async Task The_socket_outlives_a_camera_without_a_picture_but_not_nonsense(string nonsense, int repeats)
    {
        using var viewer = new PictureClient(ApiWorker.Viewer);
        await viewer.Connect(_worker);

        Assert.Contains("no live picture", (await viewer.Ask("dead")).Answer.Text("problem"));
        Assert.Contains("no camera", (await viewer.Ask("nowhere")).Answer.Text("problem"));
        Assert.Equal(1, (await viewer.Ask("gate")).Answer.At("frame", "tracks").GetArrayLength());
        await viewer.Send(string.Concat(Enumerable.Repeat(nonsense, repeats)));

        Assert.Empty(await viewer.Receive());
        Assert.Equal(WebSocketCloseStatus.InvalidPayloadData, viewer.Socket.CloseStatus);
    }
}
