using System.Globalization;
using Microsoft.Extensions.Time.Testing;
using Pipeline.Cluster.Connections;
using Pipeline.Cluster.Leases;

namespace Cluster.Tests.Parts;

/// <summary>Two nodes' ledgers on a real Redis, whose keys the tests expire by hand.</summary>
public sealed class LeaseTests : IAsyncLifetime
{
    private const string Prefix = "cfltrack:1:{cfltrack}:";

    private readonly RedisServer _server = new();
    private readonly FakeTimeProvider _time = new();
    private RedisLink _redis = null!;
    private LeaseStore _one = null!;
    private LeaseStore _other = null!;

    public async ValueTask InitializeAsync()
    {
        await _server.StartAsync();
        _redis = await Open(RedisServer.Password);
        await Eventually.True(() => _redis.Connection.IsConnected);
        (_one, _other) = (new LeaseStore(_redis, _time), new LeaseStore(_redis, _time));
        await _one.RenewAsync([]);
        Expire("hold");
    }

    public async ValueTask DisposeAsync()
    {
        await _redis.DisposeAsync();
        _server.Dispose();
    }

    [Fact]
    public async Task A_lease_runs_out_before_its_key_and_no_late_renewal_revives_it()
    {
        Lease lease = await Claim(_one);
        _time.Advance(Lease.Duration * 0.9);
        await _one.RenewAsync([lease]);
        _time.Advance(Lease.Duration * 0.9);
        Assert.True(lease.IsHeld());

        _time.Advance(Lease.Duration * 0.1);
        await _one.RenewAsync([lease]);
        Assert.False(lease.IsHeld());
        Assert.Null(await _other.ClaimAsync("gate"));
    }

    [Fact]
    public async Task A_lease_that_was_given_back_is_free_at_once_despite_a_late_renewal_or_a_hold()
    {
        Lease first = await Claim(_one);
        await _one.ReleaseAsync(first);
        await _one.RenewAsync([first]);
        _other.SuspendClaims();

        Assert.False(first.IsHeld());
        Assert.True((await Claim(_other)).Epoch > first.Epoch);
    }

    [Fact]
    public async Task A_former_owner_can_neither_renew_nor_release_its_successors_lease()
    {
        Lease first = await Claim(_one);
        Expire("lease:gate");
        Lease second = await Claim(_other);

        await _one.RenewAsync([first]);
        Assert.False(first.IsHeld());
        await _one.ReleaseAsync(first);
        await _other.RenewAsync([second]);
        Assert.True(second.IsHeld());
    }

    [Fact]
    public async Task An_emptied_redis_gives_out_nothing_until_owners_have_had_time_to_renew()
    {
        Lease lease = await Claim(_one);
        _server.Command("FLUSHALL");
        Assert.Null(await _other.ClaimAsync("gate"));

        Assert.True(await _one.RenewAsync([lease]));
        Expire("hold");
        Assert.Null(await _other.ClaimAsync("gate"));
        Assert.True(lease.IsHeld());
    }

    [Fact]
    public async Task A_promise_to_a_node_without_redis_keeps_every_node_from_its_cameras()
    {
        _one.SuspendClaims();
        await _one.RenewAsync([]);
        Assert.Null(await _other.ClaimAsync("gate"));
    }

    [Fact]
    public async Task Epochs_and_track_ids_rise_when_redis_is_emptied_and_its_clock_is_behind()
    {
        const long Ahead = 9_000_000_000_000_001;
        string ahead = Ahead.ToString(CultureInfo.InvariantCulture);
        _server.Command("HSET", Prefix + "counters", "epoch", ahead, "tracks", ahead);
        await _one.RenewAsync([]);
        _server.Command("FLUSHALL");

        await _one.RenewAsync([]);
        await _other.RenewAsync([]);
        Expire("hold");
        Assert.Equal(Ahead + 1, (await Claim(_other)).Epoch);
        Assert.Equal(Ahead, _other.TrackIds.Next());
    }

    [Fact]
    public async Task Track_ids_never_repeat_and_run_out_rather_than_leave_their_block()
    {
        await _other.RenewAsync([]);
        long last = 0, others = _other.TrackIds.Next();
        for (long i = 0; i < TrackIds.BlockSize; i++)
        {
            last = _one.TrackIds.Next();
        }

        Assert.True(last < others);
        Assert.Throws<InvalidOperationException>(() => _one.TrackIds.Next());
        await _one.RenewAsync([]);
        Assert.InRange(_one.TrackIds.Next(), others + TrackIds.BlockSize, (1L << 53) - 1);
    }

    [Fact]
    public async Task Of_all_copies_of_a_table_that_went_back_the_newest_is_put_back()
    {
        MembershipCopy older = new(_redis), newer = new(_redis);
        _server.Command("HSET", Prefix + "members", "Version", "9", "gone", "x");
        Assert.False(await older.SyncAsync());
        _server.Command("HDEL", Prefix + "members", "gone");
        _server.Command("HSET", Prefix + "members", "Version", "10", "joined", "y");
        Assert.False(await newer.SyncAsync());
        _server.Command("FLUSHALL");

        Assert.True(await older.SyncAsync());
        Assert.True(await newer.SyncAsync());
        Assert.False(await older.SyncAsync());
        Assert.Equal(
            ["10", "joined", "Version", "y"],
            _server.Command("HGETALL", Prefix + "members").Split('\n').Order(StringComparer.OrdinalIgnoreCase));
    }

    [Theory]
    [InlineData("wr0ng-password")]
    [InlineData(null)]
    public async Task A_wrong_password_is_named_as_the_cause_and_not_shown(string? password)
    {
        await using RedisLink refused = await Open(password);
        string explained = "";
        await Eventually.True(async () =>
        {
            explained =
                refused.Explain(await Assert.ThrowsAnyAsync<Exception>(() => new LeaseStore(refused, _time).RenewAsync([])));
            return explained.Contains("cluster.redisPassword", StringComparison.Ordinal);
        });
        Assert.DoesNotContain("wr0ng", explained, StringComparison.Ordinal);
    }

    private static async Task<Lease> Claim(LeaseStore leaseStore) => Assert.IsType<Lease>(await leaseStore.ClaimAsync("gate"));

    private Task<RedisLink> Open(string? password) =>
        RedisLink.OpenAsync(new ClusterSettings { Redis = _server.Address, RedisPassword = password });

    private void Expire(string key) => _server.Command("DEL", Prefix + key);
}
