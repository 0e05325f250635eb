using System.Collections.Concurrent;
using Pipeline.Cluster.Connections;
using Pipeline.Cluster.Leases;
using StackExchange.Redis;

namespace Pipeline.Cluster.Nodes;

/// <summary>
/// Keeps this node's leases alive: through Redis or, during an outage, while every other node confirms that it
/// cannot reach Redis either. A majority would not do, since one node with Redis is enough to take a camera over.
/// </summary>
internal sealed class Heartbeat(
    ClusterSettings settings, RedisLink redis, LeaseStore leaseStore, LeasedCameras cameras, ILogger logger, TimeProvider time)
{
    // Long enough for another node to put back a newer copy.
    private const int BeatsBehindAllowed = 5;

    private readonly MembershipCopy _table = new(redis);
    private readonly ConcurrentDictionary<SiloAddress, bool> _departed = new();
    private readonly TaskCompletionSource<bool> _reached = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile string? _problem;
    private int _beatsBehind;

    /// <summary>Why the last beat did not get through to Redis.</summary>
    public string? Problem => _problem;

    public bool HasRedis => _reached.Task.IsCompleted && _problem is null;

    /// <summary>Completes at the first contact with Redis, with whether claims are on hold.</summary>
    public Task<bool> Reached => _reached.Task;

    /// <summary>Whether Redis has lost a change of membership that no node had a copy of.</summary>
    public bool IsTableLost => _beatsBehind > BeatsBehindAllowed;

    /// <param name="peers">Null until this node has joined.</param>
    public async Task BeatAsync(Peers? peers)
    {
        try
        {
            long known = peers?.Version ?? -1;
            if (await _table.SyncAsync())
            {
                ClusterLog.TableRestored(logger);
            }

            bool isOnHold = await leaseStore.RenewAsync(cameras.Leases);
            Note(problem: null);
            _reached.TrySetResult(isOnHold);
            _departed.Clear();
            _beatsBehind = _table.Version < known ? _beatsBehind + 1 : 0;
            peers?.CatchUp(_table.Version);
        }
        catch (Exception e) when (e is RedisException or RedisCommandException or TimeoutException)
        {
            Note(redis.Explain(e));
            if (settings.RunWithoutRedis && peers is not null)
            {
                await RenewByPeersAsync(peers);
            }
        }
    }

    /// <summary>Answers a node that wants to go on without Redis.</summary>
    public bool ConfirmRedisOutage()
    {
        if (HasRedis)
        {
            return false;
        }

        leaseStore.SuspendClaims();
        return true;
    }

    /// <summary>
    /// Without Redis, a node that stops cannot leave the table. It will take no camera, so it need not confirm the outage.
    /// </summary>
    public void MarkDeparted(SiloAddress node) => _departed[node] = true;

    private async Task RenewByPeersAsync(Peers peers)
    {
        long askedAt = time.GetTimestamp();
        IEnumerable<SiloAddress> others = peers.Others.Where(node => !_departed.ContainsKey(node));
        if ((await peers.AskAsync(others, node => node.ConfirmRedisOutageAsync())).Contains(false))
        {
            return;
        }

        leaseStore.SuspendClaims();
        foreach (Lease lease in cameras.Leases)
        {
            lease.Renew(askedAt);
        }
    }

    private void Note(string? problem)
    {
        if (problem is not null && problem != _problem)
        {
            ClusterLog.RedisAway(logger, problem);
        }
        else if (problem is null && _problem is not null)
        {
            ClusterLog.RedisBack(logger);
        }

        _problem = problem;
    }
}
