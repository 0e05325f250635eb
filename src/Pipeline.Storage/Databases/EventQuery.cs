using System.ComponentModel;
using Pipeline.Abstractions;

namespace Pipeline.Storage.Databases;

/// <summary>Which events are wanted. A null or empty part matches all.</summary>
internal sealed record EventFilter
{
    public string? Camera { get; init; }

    public string? Type { get; init; }

    public string? Class { get; init; }

    /// <summary>Inclusive.</summary>
    public DateTimeOffset? From { get; init; }

    /// <summary>Exclusive.</summary>
    public DateTimeOffset? To { get; init; }

    public bool Matches(CameraEvent candidate) =>
        Fits(Camera, candidate.Camera) && Fits(Type, candidate.Type) && Fits(Class, candidate.Class)
        && !(candidate.Time < From) && !(candidate.Time >= To);

    private static bool Fits(string? wanted, string? actual) => string.IsNullOrEmpty(wanted) || wanted == actual;
}

/// <param name="Cursor">The <see cref="EventPage.Next"/> of the page before, or null for the newest events.</param>
internal sealed record EventQuery(EventFilter Filter, int Limit = 50, string? Cursor = null)
{
    public const int MaxLimit = 1000;
}

internal sealed record EventPage(
    [property: Description("Newest first.")] IReadOnlyList<CameraEvent> Events,
    [property: Description("Null on the last page. Events that arrive or expire meanwhile do not shift the pages.")]
    string? Next);

/// <summary>A database cannot be used just now. The message says why, and holds no secret.</summary>
internal sealed class StoreUnavailableException(string message, Exception? cause = null) : Exception(message, cause);
