namespace Pipeline.Cluster.Leases;

/// <summary>Track ids from a block that belongs to this node alone, so that starting a track needs no network.</summary>
internal sealed class TrackIds
{
    public const long BlockSize = 1 << 22;

    private readonly Lock _gate = new();
    private long _next;
    private long _end;

    /// <summary>True while half a block is left, which has to last through an absence of Redis.</summary>
    public bool HasEnough
    {
        get
        {
            lock (_gate)
            {
                return _end - _next >= BlockSize / 2;
            }
        }
    }

    public void UseBlockBefore(long end)
    {
        lock (_gate)
        {
            _next = end - BlockSize;
            _end = end;
        }
    }

    public long Next()
    {
        lock (_gate)
        {
            return _next < _end ? _next++ : throw new InvalidOperationException("no track ids are left until Redis is back.");
        }
    }
}
