using Pipeline.Cluster.Alerts;
using Pipeline.Cluster.Connections;
using Pipeline.Storage.Alerts;

namespace Cluster.Tests.Parts;

public sealed class SharedArmingTests
{
    [Fact]
    public async Task Nodes_agree_on_the_last_switch_whatever_their_clocks_and_restore_it_when_Redis_forgets()
    {
        using RedisServer redis = await RedisServer.StartNewAsync();
        await using RedisLink link =
            await RedisLink.OpenAsync(new ClusterSettings { Redis = redis.Address, RedisPassword = RedisServer.Password });
        using ScratchFolder one = new(), two = new(), three = new();
        using AlertSwitches first = Open(one, TimeProvider.System), slow = Open(two, new SlowClock()), late =
            Open(three, TimeProvider.System);

        await first.SetArmedAsync("night", true, CancellationToken.None);
        await slow.SetArmedAsync("night", false, CancellationToken.None);
        await first.SynchronizeAsync(CancellationToken.None);
        Assert.False(first.IsArmed("night"));

        await link.Connection.GetDatabase().KeyDeleteAsync(link.Key("alerts"));
        using AlertSwitches restarted = Open(one, TimeProvider.System);
        await restarted.SynchronizeAsync(CancellationToken.None);
        await late.SynchronizeAsync(CancellationToken.None);
        Assert.False(late.IsArmed("night"));

        redis.Stop();
        await Assert.ThrowsAsync<IOException>(() => late.SetArmedAsync("night", true, CancellationToken.None));
        Assert.False(late.IsArmed("night"));

        AlertSwitches Open(ScratchFolder folder, TimeProvider time) =>
            new(folder.Root, () => ["night"], new RedisArming(() => link), new ListLogger(), time);
    }

    private sealed class SlowClock : TimeProvider
    {
        public override DateTimeOffset GetUtcNow() => base.GetUtcNow().AddHours(-1);
    }
}
