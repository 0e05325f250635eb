using Pipeline.Storage.Background;

namespace Pipeline.Storage.Delivery;

/// <summary>
/// How far the local log reaches, and how far each sink has read it. It lives in memory, so that delivery goes on
/// while the disk is full; the writer saves it with each batch. An offset that was saved late only repeats events.
/// </summary>
internal sealed class DeliveryOffsets
{
    private readonly Lock _gate = new();
    private readonly Dictionary<string, DeliveryOffset> _offsets = [];
    private bool _sinksAreKnown;
    private long _head;

    /// <summary>Raised when events were stored.</summary>
    public AsyncSignal Grown { get; } = new();

    /// <summary>Null until the database has been opened, which a bad disk can delay.</summary>
    public string? WorkerId { get; private set; }

    public long Head => Interlocked.Read(ref _head);

    public void Restore(string workerId, long head, IReadOnlyDictionary<string, long> saved)
    {
        lock (_gate)
        {
            foreach (string sink in _sinksAreKnown ? [.. _offsets.Keys] : _offsets.Keys.Union(saved.Keys).ToList())
            {
                Get(sink).MoveTo(saved.GetValueOrDefault(sink, head));
            }

            Interlocked.Exchange(ref _head, head);
            WorkerId = workerId;
        }

        Grown.Raise();
    }

    public void Extend(long head)
    {
        if (Interlocked.Exchange(ref _head, head) != head)
        {
            Grown.Raise();
        }
    }

    /// <summary>A sink that is new starts after the events that are stored now.</summary>
    public DeliveryOffset Get(string sink)
    {
        lock (_gate)
        {
            return _offsets.TryGetValue(sink, out DeliveryOffset? offset) ? offset : _offsets[sink] = new DeliveryOffset(Head);
        }
    }

    /// <summary>Forgets all other sinks, and returns how many events each of them leaves undelivered.</summary>
    public List<(string Sink, long Backlog)> KeepOnly(IEnumerable<string> sinks)
    {
        lock (_gate)
        {
            _sinksAreKnown = true;
            List<(string Sink, long)> forgotten =
                [.. _offsets.Keys.Except(sinks).Select(sink => (sink, Backlog(_offsets[sink])))];
            forgotten.ForEach(gone => _offsets.Remove(gone.Sink));
            return forgotten;
        }
    }

    public long Backlog(DeliveryOffset offset) => Math.Max(0, Head - offset.Position);

    public Dictionary<string, long> Positions()
    {
        lock (_gate)
        {
            return _offsets.ToDictionary(offset => offset.Key, offset => offset.Value.Position);
        }
    }

    /// <summary>Moves every sink past events that were deleted. Returns the most that any of them missed.</summary>
    public long Abandon(long throughSequence)
    {
        lock (_gate)
        {
            return _offsets.Values.Select(offset => offset.Abandon(throughSequence)).DefaultIfEmpty().Max();
        }
    }
}

/// <summary>One sink's offset in the log and its counts, which outlast changes to its options.</summary>
internal sealed class DeliveryOffset(long position)
{
    private readonly Lock _gate = new();

    public long Position { get; private set; } = position;

    public long Lost { get; private set; }

    public long Delivered { get; set; }

    public long Filtered { get; set; }

    public long Failures { get; set; }

    public long Rejected { get; set; }

    public void MoveTo(long sequence)
    {
        lock (_gate)
        {
            Position = Math.Max(Position, sequence);
        }
    }

    public long Abandon(long throughSequence)
    {
        lock (_gate)
        {
            long missed = Math.Max(0, throughSequence - Position);
            Position = Position + missed;
            Lost = Lost + missed;
            return missed;
        }
    }
}
