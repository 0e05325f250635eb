using System.ComponentModel;

namespace Pipeline.Storage.Delivery;

internal sealed record DeliveryStatus(
    string Id,
    [property: Description("Why the last attempt failed, or null when it did not.")] string? Problem,
    [property: Description("Stored events that are not delivered yet.")] long Backlog,
    long Delivered,
    [property: Description("Attempts that failed.")] long Failures,
    [property: Description("Events that were skipped because the other side refused them.")] long Rejected,
    [property: Description("Events that the size limit deleted before they were delivered.")] long Lost,
    [property: Description("Events that the sink's filter or options leave out.")] long Filtered);
