using System.ComponentModel;
using Pipeline.Abstractions;
using Pipeline.Storage.Names;

namespace Pipeline.Storage.Databases;

/// <summary>Which events or visits are wanted. A null or empty part matches all.</summary>
internal sealed record EventFilter
{
    public string? Camera { get; init; }

    /// <summary>Any of these matches.</summary>
    public IReadOnlyList<string> Types { get; init; } = [];

    /// <summary>Sets <see cref="Types"/> to one.</summary>
    public string? Type
    {
        init => Types = string.IsNullOrEmpty(value) ? [] : [value];
    }

    /// <summary>In any letter case.</summary>
    public string? Class { get; init; }

    public string? Zone { get; init; }

    public string? Line { get; init; }

    public string? Direction { get; init; }

    public string? Alert { get; init; }

    public long? TrackId { get; init; }

    /// <summary>Inclusive.</summary>
    public DateTimeOffset? From { get; init; }

    /// <summary>Exclusive.</summary>
    public DateTimeOffset? To { get; init; }

    public bool Matches(CameraEvent candidate) =>
        StoredName.Matches(Camera, candidate.Camera) && (Types.Count == 0 || Types.Contains(candidate.Type))
        && StoredName.MatchesInAnyCase(Class, candidate.Class) && StoredName.Matches(Zone, candidate.Zone)
        && StoredName.Matches(Line, candidate.Line) && StoredName.Matches(Direction, candidate.Direction)
        && StoredName.Matches(Alert, candidate.Alert) && (TrackId is null || TrackId == candidate.TrackId)
        && !(candidate.Time < From) && !(candidate.Time >= To);
}

/// <param name="Cursor">The <see cref="EventPage.Next"/> of the page before, or null for the newest events.</param>
internal sealed record EventQuery(EventFilter Filter, int Limit = 50, string? Cursor = null)
{
    public const int MaxLimit = 1000;

    /// <summary>The position that the page starts after, if any.</summary>
    /// <exception cref="InputException">The limit or the cursor is wrong.</exception>
    public RowPosition? Check() =>
        Limit is < 1 or > MaxLimit ? throw new InputException($"limit: must be from 1 to {MaxLimit}. Use the cursor to get more.")
        : string.IsNullOrEmpty(Cursor) ? null
        : RowPosition.Parse(Cursor);
}

internal sealed record EventPage(
    [property: Description("Newest first.")] IReadOnlyList<CameraEvent> Events,
    [property: Description("Null on the last page. Events that arrive or expire meanwhile do not shift the pages.")]
    string? Next);

/// <summary>A database cannot be used just now. The message says why, and holds no secret.</summary>
internal sealed class StoreUnavailableException(string message, Exception? cause = null) : Exception(message, cause);
