using Pipeline.Cluster.Leases;

namespace Cluster.Tests.Processes;

/// <summary>
/// Four cameras on two workers, with no TLS and no PostgreSQL. One reaches Redis through a cable that can be cut.
/// </summary>
public sealed class OutageTests : IDisposable
{
    private readonly Site _site = new(cameras: 4);
    private readonly MosquittoServer _broker = new();
    private readonly TcpProxy _cable;
    private readonly Node _near, _far;

    public OutageTests()
    {
        _cable = new TcpProxy(_site.Redis.Port);
        (_near, _far) = (_site.Add("near"), _site.Add("far", redis: _cable.Address));

        // The nodes must not throw each other out with this id.
        _near.Sinks = _far.Sinks = $"home: {{ name: mqtt, host: 127.0.0.1, port: {_broker.PortText}, clientId: site }}";
    }

    public void Dispose()
    {
        _site.Dispose();
        _cable.Dispose();
        _broker.Dispose();
    }

    [Fact]
    public Task A_cluster_finds_together_again_after_any_outage() => _site.RunAsync(
        Nodes_that_start_without_redis_say_so_and_wait_for_it,
        A_node_that_is_cut_off_stops_its_cameras_and_gets_its_share_again_later,
        A_camera_runs_where_the_config_has_it_and_every_node_shows_it,
        A_node_that_loses_both_redis_and_its_peer_stops_its_cameras_until_they_return,
        A_node_stops_cleanly_while_redis_is_away_and_the_other_goes_on,
        After_a_crash_of_all_nodes_one_at_a_new_address_runs_everything,
        _site.No_camera_ever_had_two_owners_and_no_track_id_or_password_got_out);

    private async Task Nodes_that_start_without_redis_say_so_and_wait_for_it()
    {
        await _broker.StartAsync();
        await Task.WhenAll(_near.StartAsync(), _far.StartAsync());
        await _near.Logs("Redis does not answer");
        Assert.All(
            (await _near.GetAsync("cameras")).AsArray(),
            camera => Assert.Equal("no node runs it. Redis does not answer.", (string?)camera!["reason"]));

        await _site.Redis.StartAsync();
        await _site.EvenAsync(_near, _far);
        Assert.Contains(
            "\"ProxyPort\":0,", _site.Redis.Command("HVALS", "cfltrack:1:{cfltrack}:members"), StringComparison.Ordinal);
    }

    private async Task A_node_that_is_cut_off_stops_its_cameras_and_gets_its_share_again_later()
    {
        _cable.Cut();
        await _site.EvenAsync(_near);
        Assert.Empty(await _far.RunningAsync());
        Assert.Equal(2, (await _far.Worker.Metrics()).Sum("cfltrack_cluster_leases_lost_total"));
        await BrokerShowsAsync(_site.Cameras, "online");

        _cable.Mend();
        await _site.EvenAsync(_near, _far);

        // One node's trouble with Redis must not keep the others from starting cameras.
        Assert.Equal("0", _site.Redis.Command("EXISTS", "cfltrack:1:{cfltrack}:hold"));
    }

    private async Task A_camera_runs_where_the_config_has_it_and_every_node_shows_it()
    {
        string[] before = _site.Cameras;
        Assert.Equal(1, await _site.CountStartsAsync(async () =>
        {
            _far.Cameras = _site.Cameras = [.. before, "extra"];
            _far.Reload();
            Assert.Same(_far, (await _site.EvenAsync(_near, _far))["extra"]);
        }));
        Assert.Equal(_far.Address, (string?)(await _near.GetAsync("cameras/extra"))["camera"]!["node"]);

        _far.Cameras = _site.Cameras = before;
        _far.Reload();
        await _site.EvenAsync(_near, _far);
    }

    private async Task A_node_that_loses_both_redis_and_its_peer_stops_its_cameras_until_they_return()
    {
        string[] before = await _near.RunningAsync();
        _site.Redis.Stop();
        _far.Worker.Process.Signal("KILL");
        await Eventually.True(async () => await _near.RunningAsync() is []);
        await BrokerShowsAsync(before, "offline");

        await _site.Redis.StartAsync();
        await _far.StartAsync();
        await _site.EvenAsync(_near, _far);
    }

    private async Task A_node_stops_cleanly_while_redis_is_away_and_the_other_goes_on()
    {
        string[] before = await _near.RunningAsync();
        _site.Redis.Command("SAVE");
        _site.Redis.Stop();
        await _far.Worker.WaitFor(page => page.Sum("cfltrack_cluster_redis_up") == 0);
        Assert.Equal(0, _far.Worker.Stop().ExitCode);

        DateTimeOffset leasesWouldBeOver = DateTimeOffset.UtcNow + Lease.Duration;
        await Eventually.True(() => _near.Events(after: leasesWouldBeOver).Select(e => e.Camera).ToHashSet().SetEquals(before));
    }

    private async Task After_a_crash_of_all_nodes_one_at_a_new_address_runs_everything()
    {
        // Redis returns from the snapshot, in which both old nodes are alive.
        _near.Worker.Process.Signal("KILL");
        _near.Port = QuietPort.Next();
        await _site.Redis.StartAsync();
        await _near.StartAsync();
        await _site.EvenAsync(_near);
        await _site.EventsFlowAsync();
    }

    private async Task BrokerShowsAsync(string[] cameras, string status)
    {
        using var listener = await MqttListener.StartAsync(_broker, "cfltrack/+/status");
        Assert.NotEmpty(cameras);
        await Eventually.True(() => cameras.All(camera => listener.Last($"cfltrack/{camera}/status") == status));
        Assert.DoesNotContain("Delivery to home", _near.Log + _far.Log, StringComparison.Ordinal);
    }
}
