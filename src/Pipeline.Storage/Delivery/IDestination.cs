using Pipeline.Storage.Databases;

namespace Pipeline.Storage.Delivery;

/// <summary>Somewhere that the local log is copied to. Failures are exceptions whose messages hold no secret.</summary>
internal interface IDestination : IAsyncDisposable
{
    /// <summary>Called before each run of events, and now and then while there are none.</summary>
    Task RefreshAsync(CancellationToken cancellation);

    /// <summary>Deals with one or more events from the front of the list.</summary>
    Task<Progress> SendAsync(ArraySegment<StoredEvent> events, CancellationToken cancellation);
}

/// <summary>How many events a destination is done with, by outcome.</summary>
internal readonly record struct Progress(int Delivered = 0, int Filtered = 0);
