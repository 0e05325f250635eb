using Pipeline.Cluster.Connections;
using StackExchange.Redis;

namespace Pipeline.Cluster.Leases;

/// <summary>
/// A copy of Orleans's membership table, to put back when Redis restarts empty or from an old snapshot.
/// Orleans cannot go on with a table that has gone back in time. Of all nodes' copies, the newest wins.
/// </summary>
internal sealed class MembershipCopy(RedisLink redis)
{
    private const string Restore = """
        if (tonumber(redis.call('HGET', KEYS[1], 'Version')) or -1) < tonumber(ARGV[1]) then
          redis.call('DEL', KEYS[1])
          for i = 2, #ARGV, 2 do redis.call('HSET', KEYS[1], ARGV[i], ARGV[i + 1]) end
        end
        """;

    private HashEntry[] _rows = [];

    /// <summary>The table's version; -1 while there is no table.</summary>
    public long Version => VersionOf(_rows);

    /// <returns>Whether the table had to be put back.</returns>
    public async Task<bool> SyncAsync()
    {
        HashEntry[] stored = await redis.Connection.GetDatabase().HashGetAllAsync(redis.Members, CommandFlags.DemandMaster);
        if (VersionOf(stored) >= Version)
        {
            _rows = stored;
            return false;
        }

        await redis.RunAsync(Restore, [redis.Members], [Version, .. _rows.SelectMany(row => new[] { row.Name, row.Value })]);
        return true;
    }

    private static long VersionOf(HashEntry[] rows) =>
        rows.Where(row => row.Name == "Version").Select(row => (long)row.Value).FirstOrDefault(-1);
}
