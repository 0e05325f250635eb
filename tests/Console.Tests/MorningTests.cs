using System.Globalization;
using System.Net.Http.Json;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Console.Tests;

/// <summary>What an operator asks the next morning, answered in the console.</summary>
public sealed class MorningTests(Site site, Night night) : IClassFixture<Night>
{
    // Where the drawn box is, and where the video under it differs from its empty first frame: [left, right] each, from 0 to 1.
    private const string MeasureBox = """
        async (screen) => {
          const [video, overlay] = [screen.querySelector("video"), screen.querySelector("canvas")];
          const seek = (time) => new Promise((done) => {
            video.addEventListener("seeked", done, { once: true });
            video.currentTime = time;
          });
          const rowOf = (source, width, height) => {
            const context = new OffscreenCanvas(320, 240).getContext("2d");
            const shown = Math.min(width, (height * 4) / 3);
            context.drawImage(source, (width - shown) / 2, 0, shown, height, 0, 0, 320, 240);
            return context.getImageData(0, 130, 320, 1).data;
          };
          const span = (isSet) => { const xs = [...Array(320).keys()].filter(isSet); return [xs[0] / 320, xs.at(-1) / 320]; };
          const at = video.currentTime;
          await seek(at);
          const [frame, drawn] = [rowOf(video, 320, 240), rowOf(overlay, overlay.width, overlay.height)];
          await seek(0);
          const empty = rowOf(video, 320, 240);
          const box = span((x) => drawn[4 * x + 3] > 100 && Math.abs(drawn[4 * x] - drawn[4 * x + 2]) > 20);
          return [...box, ...span((x) => x > 80 && Math.abs(frame[4 * x] - empty[4 * x]) > 25)];
        }
        """;

    [Fact]
    public async Task What_happened_at_a_time_plays_as_a_clip_with_the_track_drawn_over_the_walker()
    {
        JsonElement walk = await WholeWalk();
        await using Visit visit = await site.Open("#/visits", Site.Viewer, worker: night.Worker);

        // The page's zone is nine hours ahead of UTC.
        DateTime start = walk.GetProperty("start").GetDateTimeOffset().UtcDateTime.AddHours(9);
        await Enter(visit["[name=from]"], start.AddMinutes(30));
        await Expect(visit[".empty"]).ToHaveTextAsync("No visit matches.");
        await Enter(visit["[name=from]"], start);
        await visit[$".visit[href*='{walk.GetProperty("id")}']"].ClickAsync();
        await Expect(visit[".player"]).Not.ToContainTextAsync("Still recording");
        await Eventually.True(() => visit["video"].EvaluateAsync<bool>("video => video.played.length > 0 && video.duration > 4"));
        await visit[".timeline button:has-text('Crossed door')"].ClickAsync();

        double[] edges = await visit[".screen"].EvaluateAsync<double[]>(MeasureBox);
        Assert.InRange((edges[0] + edges[1]) / 2, 0.45, 0.7);
        Assert.InRange((edges[0] + edges[1]) / 2, edges[2], edges[3]);
        IDownload clip = await visit.Page.RunAndWaitForDownloadAsync(() => visit.Page.GetByText("Download").ClickAsync());
        Assert.EndsWith(".mp4", clip.SuggestedFilename);

        static async Task Enter(ILocator field, DateTime time)
        {
            await field.FillAsync(time.ToString("yyyy-MM-dd'T'HH:mm", CultureInfo.InvariantCulture));
            await field.BlurAsync();
        }
    }

    [Fact]
    public async Task A_clip_whose_request_fails_once_is_asked_for_again_and_not_blamed_on_the_codec()
    {
        JsonElement walk = await WholeWalk();
        await using Visit visit = await site.Open("#/visits", Site.Viewer, worker: night.Worker);
        await visit.Page.RouteAsync(
            new Regex("clip[?]"), route => route.FulfillAsync(new() { Status = 503 }), new() { Times = 1 });

        await visit[$".visit[href*='{walk.GetProperty("id")}']"].ClickAsync();

        await Eventually.True(() => visit["video"].EvaluateAsync<bool>("video => video.played.length > 0"));
        await Expect(visit["video"]).ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_browser_that_lacks_the_codec_says_so_and_offers_the_picture_and_the_file()
    {
        JsonElement walk = await WholeWalk();
        await using Visit visit = await site.Open("#/visits", Site.Viewer, worker: night.Worker);
        await visit.Page.EvaluateAsync("HTMLMediaElement.prototype.canPlayType = () => ''");

        await visit[$".visit[href*='{walk.GetProperty("id")}']"].ClickAsync();

        await Expect(visit[".player"]).ToContainTextAsync("This browser cannot play the clip (h264)");
        await Expect(visit[".screen img"]).ToBeVisibleAsync();
        await Expect(visit.Page.GetByText("Download", new() { Exact = true })).ToBeVisibleAsync();
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Who_came_by_is_one_card_each_with_an_address_neighbours_and_its_raw_events(bool onPhone)
    {
        await Eventually.True(async () => (await Get("visits?line=door")).GetProperty("visits").GetArrayLength() >= 2);
        await using Visit visit = await site.Open("#/visits", Site.Viewer, onPhone, night.Worker);
        await visit.Button("More").ClickAsync();
        await visit["[name=line]"].SelectOptionAsync("door");
        await visit["[name=direction]"].SelectOptionAsync("backward");
        await Expect(visit[".empty"]).ToBeVisibleAsync();
        await visit["[name=direction]"].SelectOptionAsync("forward");

        await visit[".visit"].Last.ClickAsync();
        await Expect(visit["h1"]).ToHaveTextAsync($"Motion on {Night.Camera}");
        await Expect(visit[".detail"]).ToContainTextAsync("door (forward)");
        await Eventually.True(() => visit[".detail .picture"].EvaluateAsync<bool>("picture => picture.naturalWidth > 0"));
        Assert.True(await visit.Page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"));
        string first = visit.Page.Url;
        await Expect(visit.Button("Older")).ToBeDisabledAsync();
        await visit.Button("Newer").ClickAsync();
        await Expect(visit.Page).Not.ToHaveURLAsync(first);
        await visit.Button("Older").ClickAsync();
        await Expect(visit.Page).ToHaveURLAsync(first);

        await visit.Page.ReloadAsync();
        await visit["a[href*=trackId]"].ClickAsync();
        await Expect(visit[".event"].Filter(new() { HasText = "Track started" })).ToHaveCountAsync(1);
        await Expect(visit[".event"].Filter(new() { HasText = "Crossed door" })).ToHaveCountAsync(1);
    }

    [Fact]
    public async Task Yesterdays_crossings_show_per_hour_in_the_workers_time_zone_and_todays_movement_as_a_heat_map()
    {
        await WholeWalk();
        await using Visit visit = await site.Open("#/counts", Site.Viewer, worker: night.Worker);
        await Expect(visit[".charts h2"]).ToHaveTextAsync(
            [new Regex("line door"), new Regex("zone porch"), new Regex("where things moved")]);
        Assert.True((await Visit.Colors(visit[".heat canvas"])).Length > 1);

        await visit.Button("Yesterday").ClickAsync();

        await Expect(visit[".total"]).ToHaveTextAsync(["3 forward", "1 backward"]);
        await Expect(visit[".bars a"]).ToHaveCountAsync(24);
        await Expect(visit[".bars a"].First).ToHaveAttributeAsync("title", new Regex("00:00: 3 forward, 0 backward"));
        await Expect(visit[".bars a"].Last).ToHaveAttributeAsync("title", new Regex("23:00: 0 forward, 1 backward"));
        IDownload export = await visit.Page.RunAndWaitForDownloadAsync(() => visit.Page.GetByText("Export CSV").ClickAsync());
        Assert.Single(
            await File.ReadAllLinesAsync(await export.PathAsync()), row => row.Contains("forward") && row.EndsWith(",3"));
    }

    [Fact]
    public async Task An_alert_fires_only_at_night_once_for_each_walker_and_stays_disarmed_after_a_restart()
    {
        await WholeWalk();
        JsonElement[] alerts = [.. (await Get("events?type=alert")).GetProperty("events").EnumerateArray()];
        Assert.Equal([Night.Alert], alerts.Select(alert => alert.GetProperty("alert").GetString()).Distinct());
        Assert.Distinct(alerts.Select(alert => alert.GetProperty("trackId").GetInt64()));
        await using (Visit visit = await site.Open($"#/events/{alerts[^1].GetProperty("id")}", worker: night.Worker))
        {
            await Expect(visit["h1"]).ToHaveTextAsync($"Alert: {Night.Alert}");
            await Expect(visit["video"]).ToBeVisibleAsync();
            await visit["nav a:text('Alerts')"].ClickAsync();
            await Expect(visit[".alert .badge"]).ToHaveTextAsync(["Armed", "Armed, outside its hours"]);
            await visit.Button("Disarm").First.ClickAsync();
            await Expect(visit[".alert .badge"].First).ToHaveTextAsync("Disarmed");
        }

        await night.RestartAsync();

        MetricsPage metrics = await night.Worker.WaitFor(m => m.Sum("cfltrack_events_total", "type=zone_entered") > 0);
        Assert.Equal(0, metrics.Sum("cfltrack_events_total", "type=alert"));
        await using Visit viewer = await site.Open("#/alerts", Site.Viewer, worker: night.Worker);
        await Expect(viewer[".alert .badge"].First).ToHaveTextAsync("Disarmed");
        await Expect(viewer.Button("Arm")).ToHaveCountAsync(0);
        using HttpResponseMessage refused =
            await night.Worker.Http.PutAsJsonAsync("/api/v1/alerts/office", new { armed = false });
        Assert.Equal(403, (int)refused.StatusCode);
    }

    /// <summary>The first visit that crossed the line, passed the zone and has ended.</summary>
    private async Task<JsonElement> WholeWalk()
    {
        JsonElement found = default;
        await Eventually.True(async () =>
        {
            found = (await Get("visits?line=door&zone=porch")).GetProperty("visits").EnumerateArray().LastOrDefault();
            return found.ValueKind == JsonValueKind.Object && found.GetProperty("end").ValueKind == JsonValueKind.String;
        });
        return found;
    }

    private Task<JsonElement> Get(string path) => night.Worker.Http.GetFromJsonAsync<JsonElement>($"/api/v1/{path}");
}
