using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Cluster.Tests.Parts;
using Pipeline.Cluster.Leases;

namespace Cluster.Tests.Processes;

/// <summary>Twelve cameras on three workers, with mutual TLS, Redis and PostgreSQL.</summary>
public sealed class ThreeNodeTests : IDisposable
{
    private readonly Site _site = new(cameras: 12);
    private readonly PostgresServer _postgres = new();
    private readonly TestAuthority _authority;
    private readonly Node _a, _b, _c;

    public ThreeNodeTests()
    {
        _authority = new TestAuthority(_site.Folder, "ca");
        (_a, _b, _c) = (Add("a"), Add("b"), Add("c"));

        Node Add(string name)
        {
            _authority.Issue(name);
            return _site.Add(name, Tls(name, "ca.crt"), $"postgres: \"{_postgres.Connection()}\"");
        }
    }

    public void Dispose()
    {
        _authority.Dispose();
        _site.Dispose();
        _postgres.Dispose();
    }

    [Fact]
    public Task Cameras_and_events_survive_the_loss_of_any_node_or_server() => _site.RunAsync(
        Twelve_cameras_spread_evenly_and_only_their_node_exports_them,
        Any_node_shows_and_controls_every_camera,
        A_node_with_a_foreign_certificate_is_refused,
        After_sigterm_its_cameras_run_elsewhere_within_5_s_and_it_exits_with_0,
        A_node_that_joins_takes_its_share_and_nothing_else_moves,
        Any_node_serves_the_clip_of_a_camera_that_has_moved,
        Cameras_run_on_while_redis_and_postgres_are_away_and_when_redis_returns_empty,
        After_sigkill_its_cameras_run_elsewhere_within_30_s,
        A_node_that_joins_takes_its_share_and_nothing_else_moves,
        A_frozen_node_that_resumes_reports_nothing_and_exits_with_1,
        Postgres_ends_up_with_every_event_that_any_node_stored,
        _site.No_camera_ever_had_two_owners_and_no_track_id_or_password_got_out);

    private static string Tls(string name, string authority) =>
        $"tls: {{ certificate: {name}.crt, key: {name}.key, authority: {authority} }}";

    private async Task Twelve_cameras_spread_evenly_and_only_their_node_exports_them()
    {
        await Task.WhenAll(_postgres.StartAsync(), _site.Redis.StartAsync());
        await Task.WhenAll(_a.StartAsync(), _b.StartAsync(), _c.StartAsync());
        await AssertEvenWithOwnSeries();
    }

    private async Task Any_node_shows_and_controls_every_camera()
    {
        Dictionary<string, Node> owners = await _site.EvenAsync(_a, _b, _c);
        var expected = _site.Cameras.Select(name => (name, owners[name].Address, "up")).ToList();
        foreach (Node node in new[] { _a, _b, _c })
        {
            await Eventually.True(async () => expected.SequenceEqual(
                (await node.GetAsync("cameras")).AsArray().Select(
                    c => ((string)c!["name"]!, (string)c["node"]!, (string)c["state"]!))));
        }

        string camera = $"cameras/{owners.First(owner => owner.Value == _b).Key}";
        await Eventually.True(async () => (string?)(await _a.GetAsync(camera))["camera"]!["node"] == _b.Address);
        Assert.Equal(
            [0xFF, 0xD8], (await (await _a.SendAsync(HttpMethod.Get, $"{camera}/snapshot")).Content.ReadAsByteArrayAsync())[..2]);
        Assert.Equal(64, (int)(await _a.GetAsync($"{camera}/tracks"))["width"]!);

        // Tried again if the clip's lap ends the track first.
        await Eventually.True(async () =>
        {
            HttpResponseMessage started = await _a.SendAsync(
                HttpMethod.Post, $"{camera}/tracks", new { x = 4, y = 4, w = 16, h = 16 });
            Assert.Equal(HttpStatusCode.Created, started.StatusCode);
            string track = $"{camera}/tracks/{(long)(await started.Content.ReadFromJsonAsync<JsonNode>())!["id"]!}";
            return (await _a.SendAsync(HttpMethod.Get, $"{track}/inspection")).IsSuccessStatusCode
                && (await _a.SendAsync(HttpMethod.Delete, track)).IsSuccessStatusCode;
        });
        var outside = new { x = 900, y = 900, w = 16, h = 16 };
        Assert.Equal(HttpStatusCode.BadRequest, (await _a.SendAsync(HttpMethod.Post, $"{camera}/tracks", outside)).StatusCode);
        Assert.Equal(HttpStatusCode.NotFound, (await _a.SendAsync(HttpMethod.Get, "cameras/nowhere/snapshot")).StatusCode);
    }

    private async Task A_node_with_a_foreign_certificate_is_refused()
    {
        // It trusts the cluster's authority too, so that the refusal can only be the cluster's.
        using var foreign = new TestAuthority(_site.Folder, "foreign-ca");
        foreign.Issue("stranger");
        _site.Folder.Write("both.crt", foreign.Pem + _authority.Pem);
        Node stranger = _site.Add("stranger", Tls("stranger", "both.crt"));
        await stranger.StartAsync();

        await Task.WhenAll(new[] { _a, _b, _c }.Select(node => node.Logs("does not accept its certificate \"CN=stranger\"")));
        Assert.Equal(3, (await _a.Worker.Metrics()).Sum("cfltrack_cluster_nodes"));
        Assert.All((await stranger.GetAsync("cameras")).AsArray(), camera => Assert.Null(camera!["node"]));
        Assert.Equal(0, stranger.Worker.Stop().ExitCode);
        Assert.Empty(stranger.Events());
    }

    private async Task After_sigterm_its_cameras_run_elsewhere_within_5_s_and_it_exits_with_0()
    {
        Assert.Equal(4, await _site.CountStartsAsync(async () =>
        {
            await _site.HandOverAsync(_c, "TERM", seconds: 5, _a, _b);
            Assert.Equal(0, _c.Worker.Process.Wait(60).ExitCode);
        }));
        ILookup<string, long?> tracks = _c.Events().ToLookup(e => e.Type, e => e.TrackId);
        Assert.Equal(tracks[EventTypes.TrackStarted].Order(), tracks[EventTypes.TrackEnded].Order());
    }

    private async Task A_node_that_joins_takes_its_share_and_nothing_else_moves() =>
        Assert.Equal(4, await _site.CountStartsAsync(async () =>
        {
            await _c.StartAsync();
            await AssertEvenWithOwnSeries();
        }));

    private async Task Any_node_serves_the_clip_of_a_camera_that_has_moved()
    {
        Dictionary<string, Node> owners = await _site.EvenAsync(_a, _b, _c);
        var (holder, visit) = _site.Events().Where(s => s.Event.Type == EventTypes.TrackStarted)
            .GroupBy(s => s.Event.Epoch).Where(stay => stay.Count() > 1).Select(stay => stay.First())
            .First(s => s.Node != owners[s.Event.Camera]);
        string clip = $"events/{visit.Id}/clip";
        await Eventually.True(async () => (bool)(await holder.GetAsync($"{clip}/info"))["isComplete"]!);
        JsonNode info = await holder.GetAsync($"{clip}/info");
        byte[] own = await (await holder.SendAsync(HttpMethod.Get, clip)).Content.ReadAsByteArrayAsync();

        Assert.Equal("ftyp"u8, own.AsSpan(4, 4));
        foreach (Node other in new[] { _a, _b, _c }.Except([holder]))
        {
            Assert.Equal(info.ToJsonString(), (await other.GetAsync($"{clip}/info")).ToJsonString());
            Assert.Equal(own, await (await other.SendAsync(HttpMethod.Get, clip)).Content.ReadAsByteArrayAsync());
        }

        Assert.Equal(HttpStatusCode.NotFound, (await _a.SendAsync(HttpMethod.Get, $"events/{Guid.NewGuid()}/clip")).StatusCode);
    }

    private async Task Cameras_run_on_while_redis_and_postgres_are_away_and_when_redis_returns_empty() =>
        Assert.Equal(0, await _site.CountStartsAsync(async () =>
        {
            _site.Redis.Stop();
            _postgres.Stop(crash: true);
            DateTimeOffset leasesWouldBeOver = DateTimeOffset.UtcNow + Lease.Duration;
            await _a.Worker.WaitFor(page => page.Sum("cfltrack_cluster_redis_up") == 0);
            await Eventually.True(() => DateTimeOffset.UtcNow > leasesWouldBeOver);
            await _site.EventsFlowAsync();

            await Task.WhenAll(_postgres.StartAsync(), _site.Redis.StartAsync());
            await Task.WhenAll(new[] { _a, _b, _c }.Select(node => node.Logs("Redis answers again")));
        }));

    private async Task After_sigkill_its_cameras_run_elsewhere_within_30_s() =>
        Assert.Equal(4, await _site.CountStartsAsync(() => _site.HandOverAsync(_c, "KILL", seconds: 30, _a, _b)));

    private async Task A_frozen_node_that_resumes_reports_nothing_and_exits_with_1()
    {
        // Its decoders are not frozen, so frames are waiting for it when it resumes.
        Task handOver = _site.HandOverAsync(_a, "STOP", seconds: 30, _b, _c);
        DateTimeOffset frozenAt = DateTimeOffset.UtcNow;
        JsonArray listed = (await _b.GetAsync("cameras")).AsArray();
        Assert.Equal(_site.Cameras, listed.Select(camera => (string?)camera!["name"]));
        Assert.DoesNotContain(listed, camera => (string?)camera!["node"] == _a.Address);
        await handOver;

        _a.Worker.Process.Signal("CONT");
        Assert.Equal(1, _a.Worker.Process.Wait(60).ExitCode);
        Assert.Contains("declared it dead", _a.Worker.Log, StringComparison.Ordinal);
        Assert.Empty(_a.Events(after: frozenAt.AddSeconds(1)));
    }

    private async Task Postgres_ends_up_with_every_event_that_any_node_stored()
    {
        await _a.StartAsync();
        HashSet<Guid> stored = [.. _site.Events().Select(s => s.Event.Id)];
        await Eventually.True(
            () => stored.IsSubsetOf(
                _postgres.Query("postgres", "SELECT id FROM cfltrack_events").Split('\n').Select(Guid.Parse)));
    }

    private async Task AssertEvenWithOwnSeries()
    {
        Dictionary<string, Node> owners = await _site.EvenAsync(_a, _b, _c);
        foreach (Node node in new[] { _a, _b, _c })
        {
            await node.Worker.WaitFor(
                page => _site.Cameras.All(camera => page.Mentions($"camera={camera}") == (owners[camera] == node)));
        }
    }
}
