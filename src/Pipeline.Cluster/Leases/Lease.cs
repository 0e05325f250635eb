namespace Pipeline.Cluster.Leases;

/// <summary>
/// The right to report one camera. It is timed on the monotonic clock from before the request that won it,
/// so it runs out before its key in Redis does. Once it has run out, nothing brings it back.
/// </summary>
/// <param name="askedAt">A timestamp of <paramref name="time"/>.</param>
internal sealed class Lease(string camera, long epoch, long askedAt, TimeProvider time)
{
    public static readonly TimeSpan Duration = TimeSpan.FromSeconds(10);

    /// <summary>How long others stay away. The margin covers clocks that run apart, and stopping the decoder.</summary>
    public static readonly TimeSpan Exclusion = Duration + TimeSpan.FromSeconds(2);

    private readonly Lock _gate = new();
    private long _renewedAt = askedAt;
    private bool _isOver;

    public string Camera => camera;

    public long Epoch => epoch;

    public bool IsHeld()
    {
        lock (_gate)
        {
            _isOver |= time.GetElapsedTime(_renewedAt) >= Duration;
            return !_isOver;
        }
    }

    public void Renew(long askedAt)
    {
        lock (_gate)
        {
            if (IsHeld())
            {
                _renewedAt = Math.Max(_renewedAt, askedAt);
            }
        }
    }

    public void End()
    {
        lock (_gate)
        {
            _isOver = true;
        }
    }
}
