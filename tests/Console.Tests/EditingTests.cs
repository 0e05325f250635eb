using System.Collections.Concurrent;
using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Console.Tests;

/// <summary>A worker that allows editing, on a real RTSP camera in whose middle a target sways from side to side.</summary>
public sealed class EditableWorker : IAsyncLifetime
{
    private readonly ScratchFolder _folder = new();
    private RtspCamera? _camera;

    public WorkerProcess Worker { get; private set; } = null!;

    /// <summary>Ends inside the camera "gate".</summary>
    public string Config => $$"""
        # The gate's own comment.
        access: { editing: true, viewerToken: {{Site.Viewer}}, operatorToken: {{Site.Operator}} }
        cameras:
          dead: { source: "{{_camera!.Url}}-none", lines: { door: { from: [0, 0], to: [1, 1] } } }
          gate:
            source: {{_camera.Url}}
            fps: 10
            timeoutSeconds: 120
            hangSeconds: 600
            {{SwayingTarget.Targets}}
            tracker: mosse
            challenger: { name: cflb, iterations: 2 }

        """;

    public string Saved => File.ReadAllText(Worker.ConfigPath);

    public async ValueTask InitializeAsync()
    {
        LongClip.WriteTo(_folder);
        _camera = await new RtspCamera(_folder["long.mp4"]).Start();
        Worker = await WorkerProcess.Serve(_folder, Config);
        Worker.Http.DefaultRequestHeaders.Authorization = new("Bearer", Site.Viewer);
    }

    public ValueTask DisposeAsync()
    {
        Worker?.Dispose();
        _camera?.Dispose();
        _folder.Dispose();
        return ValueTask.CompletedTask;
    }
}

public sealed partial class EditingTests(Site site, EditableWorker gate) : IClassFixture<EditableWorker>
{
    private const string Porch = """
            zones:
              porch: { points: [[0.1, 0.1], [0.4, 0.1], [0.4, 0.4], [0.1, 0.4]], loiterSeconds: 30 } # by the door

        """;

    // Keeps the texts of the last picture that was drawn on each canvas.
    private const string RecordLabels = """
        const { clearRect, fillText } = CanvasRenderingContext2D.prototype;
        Object.assign(CanvasRenderingContext2D.prototype, {
          clearRect(...rest) { this.canvas.dataset.labels = ""; clearRect.apply(this, rest); },
          fillText(text, ...rest) { this.canvas.dataset.labels += `${text}\n`; fillText.call(this, text, ...rest); },
        });
        undefined;
        """;

    [Fact]
    public async Task A_line_that_is_drawn_and_saved_shows_todays_count_each_way_on_its_label()
    {
        await using Visit visit = await Open("");
        await visit.Page.EvaluateAsync(RecordLabels);
        await visit.Button("Draw a line").ClickAsync();
        await visit.Drag(0.5, 0.2, 0.5, 0.9);
        await visit.Page.GetByLabel("Name").FillAsync("<b>in #1");

        await Save(visit);

        Assert.Equal(gate.Config + "    lines:\n      \"<b>in #1\": { from: [0.5, 0.2], to: [0.5, 0.9] }\n", Rounded(gate.Saved));
        await Expect(visit[".stage canvas"]).ToHaveAttributeAsync("data-labels", new Regex("<b>in #1  →[1-9]\\d*  ←[1-9]"));

        // With nothing left to follow, the counts come to rest.
        await visit[".tracks"].GetByText("Stop").ClickAsync();
        await Expect(visit[".tracks li"]).ToHaveCountAsync(0);
        await Eventually.True(async () => await Shows(visit[".stage canvas"]));
        await Expect(visit[".today tr"].Nth(1)).ToHaveTextAsync($"Crossed <b>in #1 forward{await Crossings("forward")}");

        ConcurrentQueue<string> asked = [];
        visit.Page.Request += (_, request) => asked.Enqueue(request.Url);
        await visit["nav"].GetByText("Cameras").ClickAsync();
        await Eventually.True(async () => await Shows(visit.Tile("gate").Locator("canvas")));
        Assert.DoesNotContain("camera=", asked.Last(url => url.Contains("/counts?")));

        async Task<bool> Shows(ILocator canvas) => (await canvas.GetAttributeAsync("data-labels") ?? "")
            .Contains($"<b>in #1  →{await Crossings("forward")}  ←{await Crossings("backward")}\n");

        async Task<int> Crossings(string direction) => JsonElement
            .Parse(await gate.Worker.Http.GetStringAsync($"/api/v1/events?type=line_crossed&direction={direction}&limit=1000"))
            .GetProperty("events").GetArrayLength();
    }

    [Fact]
    public async Task A_mouse_moves_a_zone_and_its_corners_and_a_drawing_outlasts_a_reload_and_someone_elses_edit()
    {
        await using Visit visit = await Open(Porch);
        await visit.Button("Edit shapes").ClickAsync();
        await Expect(visit.Button("Zone “porch”")).ToBeVisibleAsync();
        await visit.Drag(0.2, 0.2, 0.7, 0.3);
        await visit.Drag(0.9, 0.5, 0.9, 0.7);
        await visit.Drag(0.6, 0.35, 0.5, 0.3);
        await visit.Drag(0.6, 0.2, 0.1, 0.1);
        await visit.Button("Undo").ClickAsync();
        await visit.Page.ReloadAsync();
        string theirs = $"{gate.Config}{Porch.Replace("30", "45")}# Someone else's.\n";
        gate.Worker.Rewrite(theirs);

        await visit.Button("Save").ClickAsync();
        await Expect(visit[".editor .problem"]).ToContainTextAsync("has changed in the meantime");
        Assert.Equal(theirs, gate.Saved);
        await Save(visit);

        Assert.Equal(
            theirs.Replace(
                "[[0.1, 0.1], [0.4, 0.1], [0.4, 0.4], [0.1, 0.4]]",
                "[[0.6, 0.2], [0.9, 0.2], [0.9, 0.7], [0.6, 0.5], [0.5, 0.3]]"),
            Rounded(gate.Saved));
    }

    [Fact]
    public async Task A_finger_draws_and_moves_a_mask_and_deletes_a_zone_once_no_alert_names_it()
    {
        await using Visit visit = await Open(Porch + "alerts: { night: { zones: [porch] } }\n", onPhone: true);
        await visit.Button("Draw a mask").TapAsync();
        await Expect(visit.Button("Zone “porch”")).ToBeVisibleAsync();
        foreach (var (x, y) in new[] { (0.5, 0.5), (0.8, 0.5), (0.8, 0.9), (0.5, 0.5) })
        {
            await Touch(visit, (x, y));
        }

        await Touch(visit, (0.72, 0.62), (0.72, 0.5), (0.72, 0.32));
        await Touch(visit, (0.8, 0.6), (0.85, 0.7), (0.9, 0.8));
        await Touch(visit, (0.25, 0.25));
        await visit.Button("Delete").TapAsync();

        await visit.Button("Save").TapAsync();
        await Expect(visit[".editor .problem"]).ToContainTextAsync("the alert \"night\" names it");
        Assert.Equal(0, await visit["html"].EvaluateAsync<int>("(page) => page.scrollWidth - page.clientWidth"));
        gate.Worker.Rewrite(gate.Config + Porch);
        await visit.Button("Save").TapAsync();
        await Expect(visit[".editor .problem"]).ToContainTextAsync("has changed in the meantime");
        await Save(visit);

        Assert.Equal(
            gate.Config + "    masks:\n      mask1: { points: [[0.5, 0.2], [0.8, 0.2], [0.9, 0.8]] }\n", Rounded(gate.Saved));
    }

    [Fact]
    public async Task Labels_leave_a_crowded_picture_on_a_phone_in_sight()
    {
        string lines = string.Concat(Enumerable.Range(10, 40).Select(i =>
            $"      a long name for line {i}: {{ from: [0.{i}, 0.{i * 7 % 80 + 10}], to: [0, 1] }}\n"));
        await using Visit visit = await Open($"    lines:\n{lines}", onPhone: true);
        await visit.Page.EvaluateAsync(RecordLabels);

        await Expect(visit[".stage canvas"]).ToHaveAttributeAsync(
            "data-labels", new Regex(@"^(a long name fo…  [^\n]+\n){2,5}(#.*\n)?$"));
    }

    [Fact]
    public async Task The_challenger_is_promoted_with_its_options()
    {
        await using Visit visit = await Open("");
        await visit.Button("Promote the challenger").ClickAsync();
        await visit.Button("Promote").ClickAsync();

        await Expect(visit["thead"]).ToHaveTextAsync("cflbactivemossechallenger");
        Assert.EndsWith("    tracker: { name: cflb, iterations: 2 }\n    challenger: mosse\n", gate.Saved);
    }

    [Fact]
    public async Task Where_the_file_is_read_only_there_is_Copy_YAML_with_the_reason()
    {
        await using Visit visit = await Open("");
        new FileInfo(gate.Worker.ConfigPath).IsReadOnly = true;
        await visit.Button("Draw a line").ClickAsync();
        await visit.Drag(0.5, 0.2, 0.5, 0.9);

        await Expect(visit[".editor"]).ToContainTextAsync("The config file is read-only.");
        await Expect(visit.Button("Save")).ToBeHiddenAsync();
        await Expect(visit.Button("Copy YAML")).ToBeEnabledAsync();
        await Expect(visit[".editor pre"]).ToBeVisibleAsync();
        Assert.Equal("    lines:\n      line1: { from: [0.5, 0.2], to: [0.5, 0.9] }\n",
            Rounded((await visit[".editor pre"].TextContentAsync())!));
    }

    private static async Task Save(Visit visit)
    {
        await visit.Button("Save").ClickAsync();
        await Expect(visit["#toast"]).ToHaveTextAsync("Saved to the config file.");
    }

    // Playwright's own touch screen can only tap.
    private static async Task Touch(Visit visit, params (double X, double Y)[] path)
    {
        ICDPSession browser = await visit.Page.Context.NewCDPSessionAsync(visit.Page);
        foreach (var (i, (x, y)) in path.Index())
        {
            var place = await visit.Place(x, y);
            await Send(i == 0 ? "touchStart" : "touchMove", new { x = place.X, y = place.Y });
        }

        await Send("touchEnd");

        Task Send(string type, params object[] points) =>
            browser.SendAsync("Input.dispatchTouchEvent", new() { ["type"] = type, ["touchPoints"] = points });
    }

    // A pointer is only as exact as a pixel.
    private static string Rounded(string text) => Share().Replace(
        text, share =>
            Math.Round(double.Parse(share.Value, CultureInfo.InvariantCulture), 2).ToString(CultureInfo.InvariantCulture));

    [GeneratedRegex(@"0\.\d{3}\b")]
    private static partial Regex Share();

    private Task<Visit> Open(string moreConfig, bool onPhone = false)
    {
        gate.Worker.Rewrite(gate.Config + moreConfig);
        return site.Open(Site.PageOf("gate"), onPhone: onPhone, worker: gate.Worker);
    }
}
