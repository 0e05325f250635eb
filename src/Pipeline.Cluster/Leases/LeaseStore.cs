using Pipeline.Cluster.Connections;
using StackExchange.Redis;

namespace Pipeline.Cluster.Leases;

/// <summary>
/// The leases in Redis. A camera's key holds its owner's epoch, negated once it has been given back, and expires unless
/// it is renewed. The counters for epochs and track ids stay above Redis's clock and above all that any node has seen,
/// so they rise even when Redis has lost them.
/// </summary>
internal sealed class LeaseStore(RedisLink redis, TimeProvider time)
{
    // A camera may have an owner and no key, if Redis lost data or leases are renewed without it. Claims then wait.
    private const string Opening = """
        local exclusion, hold, seenEpoch, seenTracks = tonumber(ARGV[1]), tonumber(ARGV[2]), tonumber(ARGV[3]), tonumber(ARGV[4])
        local stored, clock = redis.call('HMGET', KEYS[1], 'epoch', 'tracks'), redis.call('TIME')
        local epoch, tracks = tonumber(stored[1]) or -1, tonumber(stored[2]) or -1
        local function whole(number) return string.format('%.0f', number) end
        local function save() redis.call('HSET', KEYS[1], 'epoch', whole(epoch), 'tracks', whole(tracks)) end
        if epoch < seenEpoch or tracks < seenTracks then
          epoch, tracks, hold = math.max(epoch, seenEpoch), math.max(tracks, seenTracks), exclusion
          save()
        end
        if hold > math.max(redis.call('PTTL', KEYS[2]), 0) then redis.call('SET', KEYS[2], 1, 'PX', hold) end
        local held = redis.call('EXISTS', KEYS[2])

        """;

    private const string Claim = Opening + """
        local owner = tonumber(redis.call('GET', KEYS[3]))
        if (owner and owner > 0) or (not owner and held == 1) then return 0 end
        epoch = math.max(epoch + 1, clock[1] * 1000 + math.floor(clock[2] / 1000))
        save()
        redis.call('SET', KEYS[3], whole(epoch), 'PX', exclusion)
        return epoch
        """;

    // Four million ids for each second since 2025 stay below 2^53 until 2096.
    private const string Renew = Opening + """
        if ARGV[5] ~= '0' then
          tracks = math.max(tracks, (clock[1] - 1735689600) * 4000000 + clock[2] * 4) + ARGV[5]
          save()
        end
        local answer = { epoch, tracks, held }
        for i = 3, #KEYS do
          local mine, owner = tonumber(ARGV[i + 3]), tonumber(redis.call('GET', KEYS[i])) or 0
          local isMine = owner == mine or math.abs(owner) < mine
          if isMine then redis.call('SET', KEYS[i], ARGV[i + 3], 'PX', exclusion) end
          answer[i + 1] = isMine and 1 or 0
        end
        return answer
        """;

    // The key stays, so that a renewal that was already on its way cannot put it back.
    private const string Release = """
        if math.abs(tonumber(redis.call('GET', KEYS[1])) or 0) <= tonumber(ARGV[1]) then
          redis.call('SET', KEYS[1], '-' .. ARGV[1], 'PX', ARGV[2])
        end
        """;

    private static readonly long ExclusionMilliseconds = (long)Lease.Exclusion.TotalMilliseconds;

    private readonly Lock _gate = new();
    private long _seenEpoch;
    private long _seenTracks;
    private long? _promisedAt;

    public TrackIds TrackIds { get; } = new();

    /// <returns>Null while the camera is, or may be, another node's.</returns>
    public async Task<Lease?> ClaimAsync(string camera)
    {
        long askedAt = time.GetTimestamp();
        long epoch = (long)await redis.RunAsync(Claim, Keys([camera]), Values());
        See(epoch, tracks: 0);
        return epoch == 0 ? null : new Lease(camera, epoch, askedAt, time);
    }

    /// <summary>Renews the leases, ends those that have gone to another node, and tops up the track ids.</summary>
    /// <returns>Whether claims are on hold.</returns>
    public async Task<bool> RenewAsync(IReadOnlyList<Lease> leases)
    {
        long askedAt = time.GetTimestamp(), block = TrackIds.HasEnough ? 0 : TrackIds.BlockSize;
        RedisValue[] values = [.. Values(), block, .. leases.Select(lease => (RedisValue)lease.Epoch)];
        long[] answer = (long[])(await redis.RunAsync(Renew, Keys(leases.Select(lease => lease.Camera)), values))!;
        See(epoch: answer[0], tracks: answer[1]);
        if (block > 0)
        {
            TrackIds.UseBlockBefore(answer[1]);
        }

        foreach (var (lease, isMine) in leases.Zip(answer.Skip(3)))
        {
            if (isMine == 1)
            {
                lease.Renew(askedAt);
            }
            else
            {
                lease.End();
            }
        }

        return answer[2] == 1;
    }

    public Task ReleaseAsync(Lease lease)
    {
        lease.End();
        return redis.RunAsync(Release, [KeyOf(lease.Camera)], lease.Epoch, ExclusionMilliseconds);
    }

    /// <summary>
    /// Promises that for the length of a lease from now, this node takes no camera whose key is merely missing.
    /// </summary>
    public void SuspendClaims()
    {
        lock (_gate)
        {
            _promisedAt = time.GetTimestamp();
        }
    }

    private RedisKey KeyOf(string camera) => redis.Key($"lease:{camera}");

    private RedisKey[] Keys(IEnumerable<string> cameras) => [redis.Key("counters"), redis.Key("hold"), .. cameras.Select(KeyOf)];

    private RedisValue[] Values()
    {
        lock (_gate)
        {
            long hold = _promisedAt is { } at ? ExclusionMilliseconds - (long)time.GetElapsedTime(at).TotalMilliseconds : 0;
            return [ExclusionMilliseconds, hold, _seenEpoch, _seenTracks];
        }
    }

    private void See(long epoch, long tracks)
    {
        lock (_gate)
        {
            _seenEpoch = Math.Max(_seenEpoch, epoch);
            _seenTracks = Math.Max(_seenTracks, tracks);
        }
    }
}
