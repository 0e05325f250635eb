using System.ComponentModel;
using Pipeline.Storage.Delivery;

namespace Pipeline.Storage;

// The API shows it, and its OpenAPI document reads comments only in the Web project, so these are attributes.
[Description("For health and metrics. Counts run from the worker's start.")]
internal sealed record JournalStatus
{
    public bool Writable => Problem is null;

    [Description("Why events cannot be written to the data directory.")]
    public required string? Problem { get; init; }

    public required long Stored { get; init; }

    [Description("Events in memory that are not stored yet.")]
    public required int Waiting { get; init; }

    [Description("Events that were never stored, because too many were waiting.")]
    public required long Dropped { get; init; }

    [Description("Events that were stored without their picture.")]
    public required long SnapshotsDropped { get; init; }

    [Description("The part of the local database that is in use.")]
    public required long Bytes { get; init; }

    [Description("Events that an earlier release stored in the data directory, and that are not in visits and counts yet.")]
    public long UpgradeBacklog { get; init; }

    public required IReadOnlyList<DeliveryStatus> Sinks { get; init; }

    [Description("Null without `store.postgres`.")]
    public required DeliveryStatus? Postgres { get; init; }
}
