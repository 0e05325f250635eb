using Pipeline.Abstractions;
using Pipeline.Engine.Visits;

namespace Pipeline.Storage.Visits;

/// <summary>A stored event with what visits need to know about it.</summary>
/// <param name="Origin">
/// The id of the data directory that stored it first. It is empty in that directory, and for what release 1 sent.
/// </param>
/// <param name="OriginSequence">Its sequence there.</param>
/// <param name="HasCrop">Whether a cropped picture came with it.</param>
internal sealed record Arrival(
    long Sequence, CameraEvent Event, string Origin, long OriginSequence, VisitTrace? Trace, bool HasCrop);
