using System.Text.Json;

namespace Console.Tests;

public sealed class DrawingTests(Site site)
{
    [Fact]
    public async Task A_dragged_box_is_followed_in_the_sources_pixels_until_it_is_stopped()
    {
        await using Visit visit = await site.Open(Site.PageOf("hall2"));

        // Over still background, from the bottom right, on a picture that is processed at half size.
        await visit.Drag(0.3, 0.35, 0.1, 0.1);

        await Expect(visit[".tracks .pick[aria-pressed=true]"]).ToContainTextAsync("target");
        JsonElement track = Assert.Single((await site.Get("cameras/hall2/tracks")).GetProperty("tracks").EnumerateArray());
        double[] box = [.. "xywh".Select(key => track.GetProperty("box").GetProperty($"{key}").GetDouble())];
        Assert.Equal([32, 24, 64, 60], box, (expected, actual) => Math.Abs(expected - actual) < 4);

        await visit.Button($"Stop track {track.GetProperty("id")}").ClickAsync();
        await Expect(visit[".tracks li"]).ToHaveCountAsync(0);
        Assert.Empty((await site.Get("cameras/hall2/tracks")).GetProperty("tracks").EnumerateArray());
    }

    [Fact]
    public async Task The_YAML_of_a_drawn_zone_and_line_works_when_pasted_into_the_config()
    {
        await using Visit visit = await site.Open(Site.PageOf("yard"), Site.Viewer);
        await visit.Button("Draw a zone").ClickAsync();
        await visit.Page.GetByLabel("Name").FillAsync(Site.HtmlZone);
        foreach (var (x, y) in new[] { (0.2, 0.2), (0.8, 0.2), (0.8, 0.8), (0.9, 0.5) })
        {
            await visit.Click(x, y);
        }

        await Expect(visit[".editor"]).ToContainTextAsync("crosses itself");
        await Expect(visit.Button("Copy YAML")).ToBeDisabledAsync();
        await visit.Drag(0.9, 0.5, 0.2, 0.8);
        string zone = await Copy(visit);
        await visit.Button("Draw a line").ClickAsync();
        await visit.Drag(0.5, 0.1, 0.5, 0.9);
        string line = await Copy(visit);

        site.Worker.Rewrite(site.Config + zone + line);

        await Expect(visit.Page.GetByText($"In {Site.HtmlZone}")).ToBeVisibleAsync();
        JsonElement yard = (await site.Get("cameras/yard")).GetProperty("camera");
        Assert.Equal([0.2, 0.2, 0.8, 0.2, 0.8, 0.8, 0.2, 0.8], Numbers(yard.GetProperty("zones")[0].GetProperty("points")));
        Assert.Equal([0.5, 0.9], Numbers(yard.GetProperty("lines")[0].GetProperty("to")));
    }

    [Fact]
    public async Task A_finger_draws_a_zone_on_a_phone()
    {
        await using Visit visit = await site.Open(Site.PageOf("hall1"), onPhone: true);
        await visit.Button("Draw a zone").TapAsync();

        foreach (var (x, y) in new[] { (0.25, 0.25), (0.75, 0.25), (0.5, 0.75) })
        {
            var point = await visit.Place(x, y);
            await visit.Page.Touchscreen.TapAsync(point.X, point.Y);
        }

        await Expect(visit[".editor pre"]).ToContainTextAsync("zones: zone1: { points: [[0.2");
    }

    private static async Task<string> Copy(Visit visit)
    {
        await visit.Button("Copy YAML").ClickAsync();
        string shown = (await visit[".editor pre"].TextContentAsync())!;
        await Eventually.True(async () => await visit.Page.EvaluateAsync<string>("navigator.clipboard.readText()") == shown);
        return shown;
    }

    private static IEnumerable<double> Numbers(JsonElement json) =>
        json.ValueKind == JsonValueKind.Array ? json.EnumerateArray().SelectMany(Numbers) : [Math.Round(json.GetDouble(), 2)];
}
