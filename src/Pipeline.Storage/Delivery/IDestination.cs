using Pipeline.Storage.Databases;

namespace Pipeline.Storage.Delivery;

/// <summary>Somewhere that the local log is copied to. Failures are exceptions whose messages hold no secret.</summary>
internal interface IDestination : IAsyncDisposable
{
    /// <summary>Called before each run of events, and now and then while there are none.</summary>
    Task RefreshAsync(CancellationToken cancellation);

    /// <summary>Delivers one or more events from the front of the list, and returns how many.</summary>
    Task<int> SendAsync(ArraySegment<StoredEvent> events, CancellationToken cancellation);
}
