using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Console.Tests;

public sealed class WatchingTests(Site site)
{
    private const int LineColor = 0xff9ecb;

    private static readonly int[] TrackColors = [0xff8a80, 0x3df58c, 0xffd52e, 0x4fd2ff, 0xff8ce6, 0xffa23e, 0xb9a5ff, 0xc8f542];

    [Fact]
    public async Task The_grid_shows_more_cameras_than_connections_with_their_overlays_and_why_one_is_down()
    {
        await using Visit visit = await site.Open("", Site.Viewer);

        await Expect(visit[".view[data-state=live]"]).ToHaveCountAsync(Site.LiveCameras);
        ILocator tile = visit.Tile(Site.HtmlCamera);
        await Expect(tile.Locator("h2")).ToHaveTextAsync(Site.HtmlCamera);
        await Expect(tile).ToContainTextAsync("1 track");
        await Expect(tile.Locator(".view"))
            .Not.ToHaveAttributeAsync("data-sequence", (await tile.Locator(".view").GetAttributeAsync("data-sequence"))!);
        int[] colors = await Visit.Colors(tile.Locator("canvas"));
        Assert.Contains(LineColor, colors);
        Assert.NotEmpty(colors.Intersect(TrackColors));
        Assert.Empty((await Visit.Colors(visit.Tile("hall1").Locator("canvas"))).Intersect(TrackColors));
        await Expect(visit.Tile("dead").Locator(".cover")).ToContainTextAsync(new Regex(@"Down.*refuse.*since .*\d\d:\d\d"));

        await visit.Page.GetByLabel("Find cameras").FillAsync("down");
        await Expect(visit[".tile h2"]).ToHaveTextAsync(["dead"]);
    }

    [Fact]
    public async Task Only_tiles_in_view_on_a_visible_tab_ask_for_pictures()
    {
        await using Visit visit = await site.Open("#/system", onPhone: true);
        ConcurrentQueue<string> asked = new();
        visit.Page.WebSocket += (_, socket) =>
            socket.FrameSent += (_, frame) => asked.Enqueue(JsonElement.Parse(frame.Text!).GetProperty("camera").GetString()!);

        await visit["nav"].GetByText("Cameras").ClickAsync();
        await Eventually.True(() => asked.Count(camera => camera == Site.HtmlCamera) > 5);
        Assert.DoesNotContain("yard", asked);
        await visit.Tile("yard").ScrollIntoViewIfNeededAsync();
        await Expect(visit.Tile("yard").Locator(".view[data-state=live]")).ToBeVisibleAsync();

        // A headless page is never really hidden.
        await visit.Page.EvaluateAsync("""
            Object.defineProperty(document, "hidden", { value: true });
            document.dispatchEvent(new Event("visibilitychange"));
            """);
        await Eventually.True(async () => (await site.Get("status")).GetProperty("viewers").GetInt32() == 0);
        await Expect(visit[".view[data-state=live]"]).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task The_camera_page_shows_latency_both_trackers_and_the_filters_workings()
    {
        await using Visit visit = await site.Open("", Site.Viewer);

        await visit.Tile(Site.HtmlCamera).ClickAsync();

        await Expect(visit["h1"]).ToHaveTextAsync(Site.HtmlCamera);
        await Expect(visit[".latency li"]).ToContainTextAsync(["Decode", "Queue", "Track", "Rules", "Publish"]);
        await Expect(visit["thead"]).ToHaveTextAsync("mosseactivecflbchallenger");
        await Expect(visit.Page.GetByText($"In {Site.HtmlZone}")).ToBeVisibleAsync();
        foreach (ILocator map in await visit[".maps canvas"].AllAsync())
        {
            await Eventually.True(async () => (await Visit.Colors(map)).Length > 8);
        }

        await Expect(visit[".maps figcaption"]).ToHaveTextAsync(["patch", "filter", "response"]);
    }

    [Fact]
    public async Task A_worker_that_freezes_or_stops_leaves_no_picture_that_looks_live()
    {
        using var folder = new ScratchFolder();
        SwayingTarget.WriteTo(folder);
        using var worker = await WorkerProcess.Serve(folder, "cameras: { gate: { source: clip.mp4, loop: true, fps: 10 } }");
        await using Visit visit = await site.Open("", token: null, worker: worker);
        await Expect(visit[".view[data-state=live]"]).ToBeVisibleAsync();

        worker.Process.Signal("STOP");
        await Expect(visit[".cover"]).ToContainTextAsync(new Regex("Not live|Not connected"));
        worker.Process.Signal("CONT");
        await Expect(visit[".view[data-state=live]"]).ToBeVisibleAsync();
        worker.Stop();

        await Expect(visit["#notices"]).ToContainTextAsync("Not connected");
        Assert.Empty(await Visit.Colors(visit[".view canvas"]));
    }

    [Fact]
    public async Task A_refused_config_a_sinks_backlog_and_a_store_problem_show_on_every_page()
    {
        await using Visit visit = await site.Open("#/system");
        ILocator notices = visit["#notices"];

        site.Worker.Rewrite(site.Config + "    <b>colour</b>: red\n");
        await Expect(notices).ToContainTextAsync(new Regex("config was refused.*<b>colour</b>: unknown key"));
        site.Worker.Rewrite(site.Config);
        await Expect(notices).Not.ToContainTextAsync("config was refused");
        await Expect(notices).ToContainTextAsync(new Regex(@"The sink “<u>hook</u>” is \d+ events behind"));
        await Expect(visit["summary"]).ToContainTextAsync(["mosse"]);

        // A second worker, with a folder where its database should be.
        using var folder = new ScratchFolder();
        Directory.CreateDirectory(folder["data/events.db"]);
        using var worker = await WorkerProcess.Serve(folder, "cameras: {}");
        await visit.Page.GotoAsync(worker.Url.ToString());
        await Expect(notices).ToContainTextAsync("Events cannot be stored");
        await Expect(visit[".empty"]).ToContainTextAsync("no cameras yet");
    }

    [Fact]
    public async Task No_page_is_wider_than_a_phone()
    {
        await using Visit visit = await site.Open("", onPhone: true);

        (string, string)[] pages =
        [
            ("#/cameras", ".tile"),
            (Site.PageOf(Site.HtmlCamera), ".latency"),
            ("#/events", ".filters + .events .event"),
            ("#/system", "details"),
        ];
        foreach (var (address, last) in pages)
        {
            await visit.Page.GotoAsync("/" + address);
            await Expect(visit[last].First).ToBeVisibleAsync();
            Assert.Equal(
                (address, 0), (address, await visit["html"].EvaluateAsync<int>("(page) => page.scrollWidth - page.clientWidth")));
        }
    }
}
