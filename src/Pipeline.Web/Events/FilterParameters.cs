using System.ComponentModel;
using System.Globalization;
using Microsoft.AspNetCore.Mvc;
using Pipeline.Abstractions;
using Pipeline.Engine.Options;
using Pipeline.Storage.Databases;

namespace Pipeline.Web.Events;

/// <summary>The query parameters that every route of the history takes. An empty one matches all.</summary>
/// <remarks>Not positional records: the OpenAPI generator fails on the attributes of those.</remarks>
internal class RangeParameters
{
    [FromQuery(Name = "camera")]
    [Description("A camera's name.")]
    public string? Camera { get; init; }

    [FromQuery(Name = "class")]
    [Description("A track's class, such as person, in any letter case.")]
    public string? Class { get; init; }

    [FromQuery(Name = "from")]
    [Description("The first time that counts, in ISO 8601. Without an offset it is in timeZone.")]
    public string? From { get; init; }

    [FromQuery(Name = "to")]
    [Description("The first time that no longer counts.")]
    public string? To { get; init; }

    [FromQuery(Name = "timeZone")]
    [Description("Such as Europe/Berlin. The default is UTC for events, and the worker's time zone for visits and counts.")]
    public string? TimeZone { get; init; }

    /// <param name="usualZone">Holds unless the request names one.</param>
    /// <exception cref="InputException">A value is malformed.</exception>
    public virtual EventFilter ToFilter(TimeZoneInfo usualZone)
    {
        TimeZoneInfo zone = ApiTimes.Zone(TimeZone) ?? usualZone;
        return new EventFilter
        {
            Camera = Name("camera", Camera),
            Class = Name("class", Class),
            From = ApiTimes.Parse("from", From, zone),
            To = ApiTimes.Parse("to", To, zone),
        };
    }

    protected static string? Name(string parameter, string? name) => name?.Any(char.IsControl) == true
        ? throw new InputException($"{parameter}: a name cannot hold a control character.")
        : name;
}

/// <summary>Adds the zones, lines and alerts that something concerns.</summary>
internal class RuleParameters : RangeParameters
{
    [FromQuery(Name = "zone")]
    [Description("A zone's name.")]
    public string? Zone { get; init; }

    [FromQuery(Name = "line")]
    [Description("A line's name.")]
    public string? Line { get; init; }

    [FromQuery(Name = "direction")]
    [Description("The way in which a line was crossed: forward or backward.")]
    public string? Direction { get; init; }

    [FromQuery(Name = "alert")]
    [Description("An alert's name.")]
    public string? Alert { get; init; }

    public override EventFilter ToFilter(TimeZoneInfo usualZone) => base.ToFilter(usualZone) with
    {
        Zone = Name("zone", Zone),
        Line = Name("line", Line),
        Alert = Name("alert", Alert),
        Direction = Direction?.ToLowerInvariant() is null or "" or CrossingDirections.Forward or CrossingDirections.Backward
            ? Direction?.ToLowerInvariant()
            : throw new InputException($"direction: there is no direction \"{Direction}\". Write forward or backward."),
    };

    /// <summary>The event types in a parameter that is repeated, or has commas.</summary>
    protected static string[] ParseTypes(string[]? values)
    {
        string[] types = string.Join(',', values ?? [])
            .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return types.Except(EventTypes.All).FirstOrDefault() is { } unknown
            ? throw new InputException($"type: there is no event type \"{unknown}\". {Spelling.Advice(unknown, EventTypes.All)}")
            : types;
    }
}

/// <summary>Adds the track. These choose visits.</summary>
internal class TrackParameters : RuleParameters
{
    [FromQuery(Name = "trackId")]
    [Description("A track's id.")]
    public string? TrackId { get; init; }

    public override EventFilter ToFilter(TimeZoneInfo usualZone) => base.ToFilter(usualZone) with
    {
        TrackId = string.IsNullOrWhiteSpace(TrackId) ? null
            : long.TryParse(TrackId, CultureInfo.InvariantCulture, out long id) ? id
            : throw new InputException($"trackId: \"{TrackId}\" is not a track's id. Write a whole number, such as 412."),
    };
}
