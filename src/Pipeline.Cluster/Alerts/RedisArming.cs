using System.Globalization;
using Pipeline.Cluster.Connections;
using Pipeline.Storage.Alerts;
using StackExchange.Redis;

namespace Pipeline.Cluster.Alerts;

/// <summary>Which alerts are armed, in a hash of Redis. Each value is a revision, negated for a disarmed alert.</summary>
/// <param name="link">Gives null until the node has started.</param>
internal sealed class RedisArming(Func<RedisLink?> link) : ISharedArming
{
    private const string Merge = """
        for i = 1, #ARGV, 2 do
          if math.abs(tonumber(ARGV[i + 1])) > math.abs(tonumber(redis.call('HGET', KEYS[1], ARGV[i])) or 0) then
            redis.call('HSET', KEYS[1], ARGV[i], ARGV[i + 1])
          end
        end
        return redis.call('HGETALL', KEYS[1])
        """;

    public async Task<Dictionary<string, ArmingState>> MergeAsync(IReadOnlyDictionary<string, ArmingState> known)
    {
        RedisLink redis = link() ?? throw new IOException("This node has not joined the cluster yet.");
        RedisValue[] values =
            [.. known.SelectMany(a => new RedisValue[] { a.Key, a.Value.Armed ? a.Value.Revision : -a.Value.Revision })];
        try
        {
            string[] stored = (string[])(await redis.RunAsync(Merge, [redis.Key("alerts")], values))!;
            return stored.Chunk(2).ToDictionary(
                pair => pair[0], pair => StateOf(long.Parse(pair[1], CultureInfo.InvariantCulture)));
        }
        catch (Exception e)
        {
            // A connection that breaks under a command can throw anything.
            throw new IOException(redis.Explain(e), e);
        }
    }

    private static ArmingState StateOf(long value) => new(value > 0, Math.Abs(value));
}
