using Pipeline.Abstractions;

namespace Pipeline.Storage.Databases;

/// <param name="Sequence">Its place in one store's order of arrival, from 1. It is 0 before it is stored.</param>
/// <param name="Snapshot">The JPEG, if it has one and the reader asked for it.</param>
internal sealed record StoredEvent(CameraEvent Event, byte[]? Snapshot, long Sequence = 0)
{
    /// <summary>Its visit's path so far, in the stored format. It is read along with snapshots, as the crop is.</summary>
    public byte[]? Trace { get; init; }

    /// <summary>Its visit's picture so far, as a JPEG.</summary>
    public byte[]? Crop { get; init; }
}

/// <summary>A database of events. Every call may throw <see cref="StoreUnavailableException"/>.</summary>
internal interface IEventStore
{
    /// <summary>Stores all or none, in order, skipping ids that are there already. Returns how many were new.</summary>
    Task<int> AppendAsync(IReadOnlyList<StoredEvent> events, CancellationToken cancellation);

    /// <exception cref="InputException">The limit or the cursor is wrong.</exception>
    Task<EventPage> QueryAsync(EventQuery query, CancellationToken cancellation);

    Task<StoredEvent?> FindAsync(Guid id, CancellationToken cancellation);

    /// <summary>The sequence of the last event to arrive, or 0.</summary>
    Task<long> LastSequenceAsync(CancellationToken cancellation);

    /// <summary>Events in order of arrival. None ever appears behind one that has been read.</summary>
    Task<IReadOnlyList<StoredEvent>> ReadAfterAsync(long sequence, int limit, bool withSnapshots, CancellationToken cancellation);

    /// <summary>Deletes some of the events before a time, up to a sequence. Returns how many: 0 once there are no more.</summary>
    Task<int> ExpireAsync(DateTimeOffset before, long throughSequence, CancellationToken cancellation);

    /// <summary>
    /// Deletes some of the oldest events if the store is too large, and tallies beyond their share of it.
    /// Returns the highest sequence deleted, or 0.
    /// </summary>
    Task<long> ShrinkAsync(long maxBytes, CancellationToken cancellation);
}
