using System.Net;
using System.Text.Json;
using Host.Tests.Api;

namespace Host.Tests.Clips;

public sealed class ClipRouteTests : IDisposable
{
    private const string Password = "hunter2/camera";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Clips_line_up_with_their_events_take_ranges_need_a_token_and_survive_a_kill()
    {
        string video = SlidingSquare.Write(_folder["h264.mp4"], 75, "-c:v libx264 -preset veryfast -g 25");
        SlidingSquare.Write(_folder["h265.mp4"], 75, "-c:v libx265 -preset ultrafast -x265-params log-level=none:keyint=25");
        SlidingSquare.Write(_folder["mjpeg.avi"], 75, "-c:v mjpeg");
        using RtspCamera camera = await new RtspCamera(video) { Password = Password }.Start();
        string access = $"access: {{ viewerToken: {ApiWorker.Viewer} }}";
        using WorkerProcess worker = await ServeAsync($$"""
            {{access}}
            x-camera: &camera
              loop: true
              tracker: mosse
              targets: [{ x: {{SlidingSquare.FirstLeft}}, y: {{SlidingSquare.Top}}, w: 24, h: 24 }]
              lines: { middle: { from: [0.5, 0], to: [0.5, 1] } }
              clips: { beforeSeconds: 0.5, afterSeconds: 0.2 }
            cameras:
              h264: { <<: *camera, source: h264.mp4 }
              h265: { <<: *camera, source: h265.mp4 }
              mjpeg: { <<: *camera, source: mjpeg.avi }
              plain: { <<: *camera, source: h264.mp4, clips: false }
              main:
                { <<: *camera, source: mjpeg.avi, loop: true, username: viewer, password: '{{Password}}',
                  clips: { source: '{{camera.Url}}', afterSeconds: 60 } }
            """);

        await AssertShowsItsEventAsync(worker, "h264", "avc1");
        await AssertShowsItsEventAsync(worker, "h265", "hvc1");
        await AssertNoClipAsync(worker, "mjpeg", "its video is mjpeg");
        await AssertNoClipAsync(worker, "plain", "add \"clips: true\"");

        string growing = ClipOf(await FirstAsync(worker, "main", EventTypes.TrackStarted));
        int frames = await AssertRangesFitTogetherWhileItGrowsAsync(worker, growing);
        Assert.Equal(HttpStatusCode.Unauthorized, await worker.Send("GET", growing, token: "").Status());
        Assert.Equal(HttpStatusCode.Unauthorized, await worker.Send("GET", $"{growing}/info", token: "").Status());
        Assert.Equal(HttpStatusCode.BadRequest, await worker.Send("GET", $"{growing}?frames=0").Status());
        MetricsPage metrics = await worker.WaitFor(page => page.Sum("cfltrack_clips_cameras_failing") == 1);
        Assert.True(metrics.Sum("cfltrack_clips_frames_total", "outcome=written") >= frames);
        Assert.DoesNotContain("hunter2", worker.Log + await worker.Get("status") + metrics.Text, StringComparison.Ordinal);

        worker.Process.Signal("KILL");
        worker.Process.Wait();
        using WorkerProcess again = await ServeAsync($"{access}\ncameras: {{}}");
        await Eventually.True(async () => await again.Send("GET", $"{growing}/info").Status() == HttpStatusCode.OK);
        Assert.True((await again.Send("GET", $"{growing}/info").Json()).At("isComplete").GetBoolean());
        Assert.True((await PlayAsync(again, growing)).Count >= frames);
    }

    private static string ClipOf(JsonElement raised) => $"/api/v1/events/{raised.Text("id")}/clip";

    private static async Task<JsonElement> FirstAsync(WorkerProcess worker, string camera, string type)
    {
        JsonElement[] events = [];
        await Eventually.True(async () =>
            (events = [.. (await worker.Get($"events?camera={camera}&type={type}")).At("events").EnumerateArray()]).Length > 0);
        return events[^1];
    }

    private static async Task<JsonElement> InfoAsync(WorkerProcess worker, string clip, Func<JsonElement, bool> condition)
    {
        JsonElement info = default;
        await Eventually.True(async () =>
        {
            using HttpResponseMessage reply = await worker.Send("GET", $"{clip}/info");
            return reply.IsSuccessStatusCode && condition(info = JsonElement.Parse(await reply.Content.ReadAsStringAsync()));
        });
        return info;
    }

    private static async Task AssertNoClipAsync(WorkerProcess worker, string camera, string reason)
    {
        string clip = ClipOf(await FirstAsync(worker, camera, EventTypes.TrackStarted));
        foreach (string path in (string[])[clip, $"{clip}/info"])
        {
            JsonElement problem = await worker.Send("GET", path).Json(HttpStatusCode.NotFound);
            Assert.Contains(reason, problem.Text("detail"), StringComparison.Ordinal);
        }
    }

    /// <returns>How many frames the clip is known to have.</returns>
    private static async Task<int> AssertRangesFitTogetherWhileItGrowsAsync(WorkerProcess worker, string clip)
    {
        int early = (await InfoAsync(worker, clip, _ => true)).At("frames").GetInt32();
        byte[] pinned = await worker.Http.GetByteArrayAsync($"{clip}?frames={early}");
        using HttpResponseMessage whole = await worker.Send("GET", clip);
        byte[] bytes = await whole.Content.ReadAsByteArrayAsync();
        int sent = (await InfoAsync(worker, clip, _ => true)).At("frames").GetInt32();
        JsonElement later = await InfoAsync(worker, clip, info => info.At("frames").GetInt32() > sent);
        Assert.False(later.At("isComplete").GetBoolean());

        using HttpResponseMessage rest = await worker.Send("GET", clip, headers: ("Range", "bytes=100-"));
        Assert.Equal((HttpStatusCode.PartialContent, whole.Headers.ETag), (rest.StatusCode, rest.Headers.ETag));
        Assert.Equal(bytes[100..], await rest.Content.ReadAsByteArrayAsync());
        Assert.Equal(pinned, await worker.Http.GetByteArrayAsync($"{clip}?frames={early}"));
        Assert.Equal(
            HttpStatusCode.RequestedRangeNotSatisfiable,
            await worker.Send("GET", clip, headers: ("Range", $"bytes={bytes.Length}-")).Status());

        using HttpResponseMessage afresh = await worker.Send("HEAD", clip);
        Assert.NotEqual(whole.Headers.ETag, afresh.Headers.ETag);
        Assert.True(afresh.Content.Headers.ContentLength > bytes.Length);
        return later.At("frames").GetInt32();
    }

    private async Task<WorkerProcess> ServeAsync(string config)
    {
        WorkerProcess worker = await WorkerProcess.Serve(_folder, config);
        worker.Http.DefaultRequestHeaders.Authorization = new("Bearer", ApiWorker.Viewer);
        return worker;
    }

    private async Task AssertShowsItsEventAsync(WorkerProcess worker, string camera, string tag)
    {
        JsonElement crossed = await FirstAsync(worker, camera, EventTypes.LineCrossed);
        JsonElement info = await InfoAsync(worker, ClipOf(crossed), info => info.At("isComplete").GetBoolean());
        List<(double Seconds, int Number)> played = await PlayAsync(worker, ClipOf(crossed));
        double seconds = (crossed.At("time").GetDateTimeOffset() - info.At("start").GetDateTimeOffset()).TotalSeconds;
        int expected = SlidingSquare.NumberAt(crossed.At("box", "x").GetDouble());

        Assert.InRange(played.MinBy(frame => Math.Abs(frame.Seconds - seconds)).Number, expected - 2, expected + 2);
        Assert.Equal((0, info.At("frames").GetInt32()), (played[0].Seconds, played.Count));
        Assert.InRange(info.At("durationSeconds").GetDouble() - played[^1].Seconds, 0, 0.5);
        Assert.StartsWith($"video/mp4; codecs=\"{tag}.", info.Text("mimeType"), StringComparison.Ordinal);

        string file = File.ReadAllText(_folder["clip.mp4"], System.Text.Encoding.Latin1);
        Assert.Matches($"(?s)moov.*{tag}.*mdat", file);
    }

    private async Task<List<(double Seconds, int Number)>> PlayAsync(WorkerProcess worker, string clip)
    {
        await File.WriteAllBytesAsync(_folder["clip.mp4"], await worker.Http.GetByteArrayAsync(clip));
        return SlidingSquare.Play(_folder["clip.mp4"]);
    }
}
