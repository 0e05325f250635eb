using System.ComponentModel;
using System.Globalization;
using Microsoft.AspNetCore.Mvc;
using Pipeline.Abstractions;
using Pipeline.Engine.Options;
using Pipeline.Storage.Databases;

namespace Pipeline.Web.Events;

/// <summary>The query parameters that choose events. An empty one matches all.</summary>
/// <remarks>Not a positional record: the OpenAPI generator fails on the attributes of one.</remarks>
internal sealed class EventFilterParameters
{
    // Only year first: 01/02/2026 is two different days.
    private static readonly string[] TimeFormats = ["yyyy-MM-dd", "yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK"];

    [FromQuery(Name = "camera")]
    [Description("A camera's name.")]
    public string? Camera { get; init; }

    [FromQuery(Name = "type")]
    [Description("An event type, such as line_crossed.")]
    public string? Type { get; init; }

    [FromQuery(Name = "class")]
    [Description("A track's class, such as person.")]
    public string? Class { get; init; }

    [FromQuery(Name = "from")]
    [Description("The first time that counts, in ISO 8601. Without an offset it is UTC.")]
    public string? From { get; init; }

    [FromQuery(Name = "to")]
    [Description("The first time that no longer counts.")]
    public string? To { get; init; }

    /// <exception cref="InputException">The type is unknown, or a time is malformed.</exception>
    public EventFilter ToFilter()
    {
        if (!string.IsNullOrEmpty(Type) && !EventTypes.All.Contains(Type))
        {
            throw new InputException($"type: there is no event type \"{Type}\". {Spelling.Advice(Type, EventTypes.All)}");
        }

        var (from, to) = (ParseTime("from", From), ParseTime("to", To));
        return $"{Camera}{Class}".Any(char.IsControl)
            ? throw new InputException("A camera's name or a class cannot hold a control character.")
            : new EventFilter { Camera = Camera, Type = Type, Class = Class, From = from, To = to };
    }

    private static DateTimeOffset? ParseTime(string name, string? text)
    {
        if (string.IsNullOrWhiteSpace(text))
        {
            return null;
        }

        // A space after the date stands for T. A later one is the plus of an offset, which a URL turns into a space.
        string iso = string.Concat(text.Trim().Select((c, i) => c != ' ' ? c : i == "yyyy-MM-dd".Length ? 'T' : '+'));
        return DateTimeOffset.TryParseExact(
            iso, TimeFormats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            ? time
            : throw new InputException($"{name}: \"{text}\" is not a time. Write it like 2026-03-14 or 2026-03-14T09:26:53Z.");
    }
}
