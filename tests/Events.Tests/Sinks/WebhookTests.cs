using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Events.Tests.Sinks;

public sealed class WebhookTests : SinkTest
{
    private const int Silence = 0;

    private readonly ConcurrentQueue<(string Body, Dictionary<string, string> Headers)> _requests = [];
    private string? _retryAfter;

    private long[] Posted => _requests.Select(request => CameraEvent.FromJson(request.Body)).Numbers();

    [Fact]
    public async Task A_post_carries_the_event_its_signature_the_login_and_the_users_headers()
    {
        await using WebApplication server = await ListenAsync(_ => 204);
        string url = server.Urls.Single().Replace("//", "//me:p%40%2F%23%25%3A@", StringComparison.Ordinal);
        EventJournal journal =
            await OpenWithAsync(Configure("webhook", $"url={url}", "secret=clé", "headers.X-Site=north", "snapshots=true"));

        CameraEvent sent = (await StoreAsync(journal, 1, 1, 500))[0];

        await Eventually.True(() => !_requests.IsEmpty);
        var (body, headers) = _requests.First();
        byte[] signature = HMACSHA256.HashData("clé"u8, Encoding.UTF8.GetBytes($"{headers["Cfltrack-Timestamp"]}.{body}"));
        Assert.Equal($"sha256={Convert.ToHexStringLower(signature)}", headers["Cfltrack-Signature"]);
        Assert.Equal(sent with { HasSnapshot = true }, CameraEvent.FromJson(body));
        Assert.Equal(Numbered.Bytes(1, 500), Convert.FromBase64String((string)JsonNode.Parse(body)!["snapshot"]!));
        Assert.Equal($"Basic {Convert.ToBase64String("me:p@/#%:"u8)}", headers["Authorization"]);
        Assert.Equal(("north", sent.Id.ToString()), (headers["X-Site"], headers["Cfltrack-Event-Id"]));
    }

    [Theory]
    [InlineData(500)]
    [InlineData(429)]
    [InlineData(401)]
    [InlineData(404)]
    [InlineData(307)]
    public async Task An_answer_that_can_be_put_right_is_retried_until_it_is(int status)
    {
        await using WebApplication server = await ListenAsync(attempt => attempt <= 5 ? status : 200);
        EventJournal journal = await OpenWithAsync(Configure("webhook", $"url={server.Urls.Single()}/hunter2?key=hunter2"));

        await StoreAsync(journal, 1, 2);

        await Eventually.True(() => journal.Status.Sinks is [{ Delivered: 2, Failures: 5 }]);
        Assert.Equal([1, 1, 1, 1, 1, 1, 2], Posted);
        Assert.Contains($"HTTP {status}", Log.Lines.First(), StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", string.Concat(Log.Lines), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_server_that_stays_silent_is_tried_again()
    {
        await using WebApplication server = await ListenAsync(attempt => attempt == 1 ? Silence : 200);
        EventJournal journal = await OpenWithAsync(Configure("webhook", $"url={server.Urls.Single()}", "timeoutSeconds=0.5"));

        await StoreAsync(journal, 1, 1);

        await Eventually.True(() => journal.Status.Sinks[0].Delivered == 1);
        Assert.Contains("does not answer", Log.Lines.First(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_event_that_is_a_bad_request_three_times_no_longer_holds_up_the_next()
    {
        await using WebApplication server = await ListenAsync(attempt => attempt <= 3 ? 400 : 200);
        EventJournal journal = await OpenWithAsync(Configure("webhook", $"url={server.Urls.Single()}"));

        await StoreAsync(journal, 1, 2);

        await Eventually.True(() => journal.Status.Sinks is [{ Delivered: 1, Rejected: 1 }]);
        Assert.Equal([1, 1, 1, 2], Posted);
    }

    [Fact]
    public async Task Only_the_chosen_types_are_posted()
    {
        await using WebApplication server = await ListenAsync(_ => 200);
        EventJournal journal = await OpenWithAsync(Configure("webhook", $"url={server.Urls.Single()}", "types=camera_down"));

        journal.Publish(Numbered.Event(1));
        journal.Publish(Numbered.Event(2) with { Type = EventTypes.CameraDown });

        await Eventually.True(() => journal.Status.Sinks is [{ Delivered: 1, Filtered: 1, Backlog: 0 }]);
        Assert.Equal([2], Posted);
    }

    [Theory]
    [InlineData(429, "120", 120)]
    [InlineData(413, "7", 7)]
    [InlineData(503, "Sat, 01 Jan 2000 00:01:30 GMT", 90)]
    [InlineData(503, "Fri, 31 Dec 1999 00:00:00 GMT", 0)]
    [InlineData(503, "soon", null)]
    public async Task Retry_After_is_read_as_seconds_or_as_a_date_on_the_servers_clock(int status, string header, int? seconds)
    {
        _retryAfter = header;
        await using WebApplication server = await ListenAsync(_ => status);
        var plugin = Configure("webhook", $"url={server.Urls.Single()}");
        IEventSink sink = plugin.Factory.Create(plugin.Options, new("sink", "worker"));
        using var owned = (IDisposable)sink;

        var failure = await Assert.ThrowsAnyAsync<IOException>(() => sink.SendAsync(Numbered.Event(1), default, default));

        Assert.Equal(seconds, (failure as SinkBusyException)?.RetryAfter.TotalSeconds);
    }

    [Fact]
    public async Task Nothing_is_posted_until_the_pause_that_was_asked_for_is_over()
    {
        _retryAfter = "1";
        ConcurrentQueue<long> arrivals = [];
        await using WebApplication server = await ListenAsync(attempt =>
        {
            arrivals.Enqueue(Stopwatch.GetTimestamp());
            return attempt == 1 ? 429 : 200;
        });
        EventJournal journal = await OpenWithAsync(Configure("webhook", $"url={server.Urls.Single()}"));

        await StoreAsync(journal, 1, 2);

        await Eventually.True(() => journal.Status.Sinks is [{ Delivered: 2, Failures: 1 }]);
        Assert.True(Stopwatch.GetElapsedTime(arrivals.First(), arrivals.ElementAt(1)).TotalSeconds > 0.95);
    }

    [Fact]
    public async Task Https_needs_a_trusted_certificate()
    {
        var files = TestCertificate.Create(Folder, "server");
        using var certificate = X509Certificate2.CreateFromPemFile(files.File, files.KeyFile);
        await using WebApplication server = await ListenAsync(_ => 200, certificate);
        string url = $"url={server.Urls.Single()}";
        EventJournal journal = await OpenWithAsync(Configure("webhook", url), Configure("webhook", url, $"caFile={files.File}"));

        await StoreAsync(journal, 1, 1);

        await Eventually.True(() => journal.Status.Sinks[1].Delivered == 1);
        Assert.Contains("certificate", await ProblemAsync(journal), StringComparison.Ordinal);
    }

    private async Task<WebApplication> ListenAsync(Func<int, int> statusOfAttempt, X509Certificate2? certificate = null)
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrel(kestrel =>
            kestrel.Listen(IPAddress.Loopback, 0, port => _ = certificate is null ? port : port.UseHttps(certificate)));
        WebApplication server = builder.Build();
        server.Run(async (HttpContext http) =>
        {
            using var body = new StreamReader(http.Request.Body);
            _requests.Enqueue(
                (await body.ReadToEndAsync(), http.Request.Headers.ToDictionary(h => h.Key, h => h.Value.ToString())));
            int status = statusOfAttempt(_requests.Count);
            await Task.Delay(status == Silence ? Timeout.Infinite : 0, http.RequestAborted);
            (http.Response.StatusCode, http.Response.Headers.Location) = (status, "/elsewhere");
            http.Response.Headers.RetryAfter = _retryAfter;
            http.Response.Headers.Date = "Sat, 01 Jan 2000 00:00:00 GMT";
        });
        await server.StartAsync();
        return server;
    }
}
