using System.Text.Json;

[assembly: AssemblyFixture(typeof(Console.Tests.Site))]
[assembly: CollectionBehavior(CollectionBehavior.CollectionPerAssembly)]

namespace Console.Tests;

/// <summary>One worker and one Chromium for all tests, which run one after another.</summary>
public sealed class Site : IAsyncLifetime
{
    public const string Viewer = "viewer-0123456789abcdef";
    public const string Operator = "operator-0123456789abcdef";
    public const string HtmlCamera = "<b>x</b><img src=x onerror=alert(1)>";
    public const string HtmlZone = "<i>\"door\"</i>";

    /// <summary>More live cameras than a browser opens connections to one host.</summary>
    public const int LiveCameras = 8;

    private const int PatienceMilliseconds = 60_000;

    private readonly ScratchFolder _folder = new();
    private readonly ClosedPort _nobody = new();
    private IPlaywright? _playwright;
    private IBrowser? _browser;

    public WorkerProcess Worker { get; private set; } = null!;

    /// <summary>The camera "yard" comes last, so that what is added at the end belongs to it.</summary>
    public string Config => $$"""
        access: { viewerToken: {{Viewer}}, operatorToken: {{Operator}} }
        sinks: { "<u>hook</u>": { name: webhook, url: "http://{{_nobody}}/" } }
        x-small: &small { {{LongClip.Source}}, tracker: mosse, width: 160 }
        cameras:
          '{{HtmlCamera}}':
            { {{LongClip.Source}}, tracker: mosse, challenger: cflb, {{SwayingTarget.Targets}},
              zones: { '{{HtmlZone}}': { points: [[0.5, 0.1], [0.9, 0.1], [0.9, 0.9], [0.5, 0.9]], margin: 0 } },
              lines: { left: { from: [0.47, 0], to: [0.47, 1] }, right: { from: [0.53, 0], to: [0.53, 1] } } }
          dead: { source: "rtsp://{{_nobody}}/stream" }
        {{string.Concat(Enumerable.Range(1, LiveCameras - 2).Select(i => $"  hall{i}: *small\n"))}}
          yard:
            <<: *small

        """;

    public static string PageOf(string camera) => $"#/cameras/{Uri.EscapeDataString(camera)}";

    public async ValueTask InitializeAsync()
    {
        LongClip.WriteTo(_folder);
        Worker = await WorkerProcess.Serve(_folder, Config);
        Worker.Http.DefaultRequestHeaders.Authorization = new("Bearer", Viewer);
        SetDefaultExpectTimeout(PatienceMilliseconds);
        _playwright = await Playwright.CreateAsync();
        _browser = await _playwright.Chromium.LaunchAsync(new()
        {
            ExecutablePath = FindChromium(),
            Args =
            [
                "--disable-background-networking", "--disable-component-update", "--disable-gpu", "--no-proxy-server",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            ],
        });
        await Worker.WaitFor(m => m.Sum("cfltrack_camera_up") == LiveCameras);
    }

    /// <summary>A page in a profile of its own, logged in with <paramref name="token"/> unless that is null.</summary>
    public async Task<Visit> Open(
        string address, string? token = Operator, bool onPhone = false, WorkerProcess? worker = null, NginxProxy? proxy = null)
    {
        IBrowserContext context = await _browser!.NewContextAsync(new()
        {
            BaseURL = proxy is not null ? $"http://{proxy.Authority}" : (worker ?? Worker).Url.ToString(),
            ViewportSize = onPhone ? new() { Width = 360, Height = 700 } : new() { Width = 1280, Height = 900 },
            HasTouch = onPhone,
            Locale = "en-GB",
            TimezoneId = "Asia/Tokyo",
            Permissions = ["clipboard-read", "clipboard-write"],
        });
        context.SetDefaultTimeout(PatienceMilliseconds);
        if (token is not null)
        {
            await context.APIRequest.PostAsync(
                "/login", new() { Form = context.APIRequest.CreateFormData().Set("token", token) });
        }

        var visit = new Visit(await context.NewPageAsync());
        await visit.Page.GotoAsync("/" + address);
        return visit;
    }

    public async Task<JsonElement> Get(string path) => JsonElement.Parse(await Worker.Http.GetStringAsync($"/api/v1/{path}"));

    public async ValueTask DisposeAsync()
    {
        await (_browser?.CloseAsync() ?? Task.CompletedTask);
        _playwright?.Dispose();
        Worker?.Dispose();
        _nobody.Dispose();
        _folder.Dispose();
    }

    private static string FindChromium() =>
        (from folder in Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator)
         from name in new[] { "chromium", "chromium-browser", "google-chrome" }
         select Path.Combine(folder, name)).FirstOrDefault(File.Exists)
        ?? throw new InvalidOperationException("The console's tests need chromium on the PATH.");
}
