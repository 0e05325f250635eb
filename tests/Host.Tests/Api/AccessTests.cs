using System.Net;
using System.Net.WebSockets;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Pipeline.Engine.Alerts;
using Pipeline.Engine.Cameras;
using Pipeline.Host.Configuration;
using Pipeline.Storage;
using Pipeline.Storage.Clips;
using Pipeline.Web;
using Pipeline.Web.Cameras;
using Pipeline.Web.Status;

namespace Host.Tests.Api;

[Collection(nameof(ApiWorker))]
public sealed partial class AccessTests(ApiWorker shared)
{
    private const string EndUnknownTrack = "/api/v1/cameras/gate/tracks/999999";

    private readonly WorkerProcess _worker = shared.Worker;

    [Fact]
    public async Task No_route_but_health_and_login_is_open_and_no_write_is_open_to_a_viewer()
    {
        List<string> open = [], viewerWrites = [];
        var routes = EveryRoute();
        foreach (var (method, pattern) in routes.Where(route => route.Method != "CONNECT"))
        {
            string path = Parameter().Replace(pattern, parameter => Example(parameter.Value));
            using HttpResponseMessage anonymous = await _worker.Send(method, path, token: "");
            bool isRefused =
                anonymous.StatusCode == HttpStatusCode.Unauthorized || anonymous.Headers.Location?.ToString() == "login";
            open.AddRange(isRefused ? [] : [$"{method} {pattern}"]);
            Assert.Equal(anonymous.StatusCode, await _worker.Send(method, path, ApiWorker.Viewer + "x").Status());

            HttpStatusCode asViewer = await _worker.Send(method, path, ApiWorker.Viewer).Status();
            Assert.NotEqual(HttpStatusCode.Unauthorized, asViewer);
            viewerWrites.AddRange(
                method is "GET" or "HEAD" || asViewer == HttpStatusCode.Forbidden ? [] : [$"{method} {pattern}"]);
        }

        string[] health = ["GET /healthz", "HEAD /healthz", "GET /readyz", "HEAD /readyz"];
        string[] login = ["GET /login", "POST /login", "DELETE /login", "GET /login/{file}"];
        Assert.Equivalent(health.Concat(login), open, strict: true);
        Assert.Equivalent(new[] { "POST /login", "DELETE /login" }, viewerWrites, strict: true);
        Assert.Contains(("GET", "/metrics"), routes);
        Assert.Contains(("POST", "/api/v1/cameras/{camera}/tracks"), routes);
    }

    [Fact]
    public async Task The_OpenAPI_document_has_every_route_of_the_API()
    {
        var documented = (await _worker.Get("openapi.json")).At("paths").EnumerateObject()
            .SelectMany(path =>
                path.Value.EnumerateObject().Select(operation => $"{operation.Name.ToUpperInvariant()} {path.Name}"));

        var served = EveryRoute()
            .Where(route => route.Pattern.StartsWith("/api/", StringComparison.Ordinal) && route.Method != "CONNECT")
            .Select(route => $"{route.Method} {Regex.Replace(route.Pattern, @":\w+}", "}")}")
            .Except(["GET /api/v1/{documentName:regex(^openapi$)}.json"]);
        Assert.Equivalent(served.Concat(["GET /healthz", "GET /readyz"]), documented, strict: true);
    }

    [Theory]
    [InlineData("/login/..%2Fapp.js")]
    [InlineData("/login/app.js")]
    [InlineData("/login/%2e%2e/console/app.js")]
    public async Task The_login_folder_leads_to_no_other_file(string path) =>
        Assert.InRange((int)await _worker.Send("GET", path, token: "").Status(), 401, 404);

    [Fact]
    public async Task Readiness_tells_strangers_one_word_and_viewers_the_reason()
    {
        var stranger = await _worker.Send("GET", "/readyz", token: "").Json(HttpStatusCode.ServiceUnavailable);
        var viewer = await _worker.Send("GET", "/readyz").Json(HttpStatusCode.ServiceUnavailable);

        Assert.Equal("""{"status":"degraded"}""", stranger.GetRawText());
        Assert.NotEmpty(viewer.Text("cameras", "dead", "reason")!);
    }

    [Theory]
    [InlineData("localhost:1234", 200)]
    [InlineData("[::1]", 200)]
    [InlineData("NVR.example", 200)]
    [InlineData("other.example", 400)]
    [InlineData("127.0.0.1.other.example", 400)]
    [InlineData("localhost.other.example", 400)]
    public async Task Only_loopback_and_listed_names_are_answered(string host, int status) =>
        Assert.Equal(status, (int)await _worker.Send("GET", "/api/v1/cameras", headers: ("Host", host)).Status());

    [Theory]
    [InlineData("Origin", "http://other.example", 403)]
    [InlineData("Origin", "http://127.0.0.1:1", 403)]
    [InlineData("Origin", "null", 403)]
    [InlineData("Origin", "http://SELF", 404)]
    [InlineData("Sec-Fetch-Site", "cross-site", 403)]
    [InlineData("Sec-Fetch-Site", "same-site", 403)]
    [InlineData("Sec-Fetch-Site", "same-origin", 404)]
    public async Task A_write_from_another_site_is_refused_even_with_an_operators_cookie(string header, string value, int status)
    {
        string cookie = (await _worker.LogIn(ApiWorker.Operator))!;
        (string, string) site = (header, value.Replace("SELF", _worker.Url.Authority, StringComparison.Ordinal));

        Assert.Equal(
            status, (int)await _worker.Send("DELETE", EndUnknownTrack, token: "", json: null, site, ("Cookie", cookie)).Status());
    }

    [Theory]
    [InlineData(ApiWorker.Viewer, "http://other.example", HttpStatusCode.Forbidden)]
    [InlineData("wrong", "http://SELF", HttpStatusCode.Unauthorized)]
    public async Task The_picture_socket_is_closed_to_other_sites_and_to_strangers(
        string token, string origin, HttpStatusCode status)
    {
        using var client = new PictureClient(token);
        client.Socket.Options.SetRequestHeader("Origin", origin.Replace("SELF", _worker.Url.Authority, StringComparison.Ordinal));

        await Assert.ThrowsAsync<WebSocketException>(() => client.Connect(_worker));

        Assert.Equal(status, client.Socket.HttpStatusCode);
    }

    [Fact]
    public async Task A_login_gives_a_guarded_cookie_with_the_tokens_role_and_without_the_token()
    {
        using var reply =
            await _worker.Http.PostAsync("/login", new FormUrlEncodedContent([new("token", $" {ApiWorker.Viewer} ")]));
        string cookie = reply.Headers.GetValues("Set-Cookie").Single();
        (string, string) session = ("Cookie", cookie.Split(';')[0]);

        Assert.Contains("httponly", cookie);
        Assert.Contains("samesite=lax", cookie);
        Assert.DoesNotContain(ApiWorker.Viewer, cookie);
        Assert.Equal("viewer", (await _worker.Send("GET", "/api/v1/status", token: "", headers: session).Json()).Text("role"));
        Assert.Equal(
            HttpStatusCode.Forbidden, await _worker.Send("DELETE", EndUnknownTrack, token: "", headers: session).Status());
        Assert.Null(await _worker.LogIn(ApiWorker.Viewer[..^1]));
        Assert.Null(await _worker.LogIn(""));
    }

    [Fact]
    public async Task A_player_can_send_the_token_as_its_password()
    {
        (string, string) basic =
            ("Authorization", $"Basic {Convert.ToBase64String(Encoding.ASCII.GetBytes($"anyone:{ApiWorker.Operator}"))}");

        Assert.Equal("operator", (await _worker.Send("GET", "/api/v1/status", headers: basic).Json()).Text("role"));
    }

    [Theory]
    [InlineData("/")]
    [InlineData("/login")]
    [InlineData("/api/v1/nothing")]
    public async Task Every_reply_forbids_foreign_and_inline_code(string path)
    {
        using HttpResponseMessage reply = await _worker.Send("GET", path);

        string policy = reply.Headers.GetValues("Content-Security-Policy").Single();
        Assert.StartsWith("default-src 'none'", policy);
        Assert.DoesNotMatch(@"unsafe|\*|http|data:", policy);
        Assert.Equal("nosniff", reply.Headers.GetValues("X-Content-Type-Options").Single());
    }

    [Fact]
    public async Task No_reply_and_no_log_line_holds_a_secret()
    {
        await Eventually.True(async () => (await _worker.Get("status")).At("store", "sinks")[0].Text("problem") is not null);
        string[] paths = ["status", "plugins", "cameras", "cameras/dead", "events?camera=dead", "events/export?camera=dead"];
        paths = [.. paths, "cameras/dead/config", "alerts", "visits", "counts"];
        var told = new StringBuilder(_worker.Log);
        foreach (string path in paths.Select(path => $"/api/v1/{path}").Concat(["/readyz", "/metrics"]))
        {
            using HttpResponseMessage reply = await _worker.Send("GET", path, ApiWorker.Operator);
            told.Append(await reply.Content.ReadAsStringAsync());
        }

        Assert.Contains("camera_down", told.ToString());
        Assert.All([ApiWorker.Password, ApiWorker.Viewer, ApiWorker.Operator], secret =>
            Assert.DoesNotContain(secret, told.ToString()));
    }

    // From the routing table itself, so that a route which is added later is walked too.
    private static (string Method, string Pattern)[] EveryRoute()
    {
        using var folder = new ScratchFolder();
        WorkerSettings settings =
            new ConfigLoader(folder.Write("empty.yaml", "cameras: {}")) { BuiltInPlugins = Checkout.Plugins }.Load();
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore();
        builder.Services.AddSingleton(TimeProvider.System);
        Type[] services =
        [
            typeof(IWorkerState), typeof(EventJournal), typeof(ILocalCameraDirectory), typeof(ICameraPlacement),
            typeof(IAlertSource), typeof(IAlertSwitches), typeof(ClipStore),
        ];
        foreach (Type service in services)
        {
            builder.Services.AddSingleton(service, _ => throw new InvalidOperationException("This worker is never started."));
        }

        WebSetup.AddTo(builder, settings.CheckListening([]));
        using WebApplication app = builder.Build();
        WebSetup.Map(app, _ => Task.CompletedTask);
        return
        [
            .. from source in ((IEndpointRouteBuilder)app).DataSources
               from endpoint in source.Endpoints.Cast<RouteEndpoint>()
               from method in endpoint.Metadata.GetMetadata<HttpMethodMetadata>()?.HttpMethods ?? ["GET", "POST"]
               select (method, "/" + endpoint.RoutePattern.RawText!.Trim('/')),
        ];
    }

    private static string Example(string parameter) => parameter switch
    {
        "{camera}" => "gate",
        "{alert}" => "night",
        "{id:long}" => "999999",
        "{id:guid}" => Guid.Empty.ToString(),
        "{file}" => "theme.css",
        "{**path}" => "app.js",
        "{documentName:regex(^openapi$)}" => "openapi",
        _ => throw new InvalidOperationException(
            $"Give {parameter} an example, and make sure that it cannot name a file, source or plugin."),
    };

    [GeneratedRegex("{[^}]+}")]
    private static partial Regex Parameter();
}
