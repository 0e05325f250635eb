using System.ComponentModel;
using Microsoft.AspNetCore.Mvc;
using Pipeline.Abstractions;
using Pipeline.Storage.Databases;

namespace Pipeline.Web.Events;

/// <summary>The query parameters that choose events.</summary>
internal sealed class EventFilterParameters : TrackParameters
{
    [FromQuery(Name = "type")]
    [Description("Event types, such as line_crossed. Repeat it, or separate them with commas.")]
    public string[]? Type { get; init; }

    /// <exception cref="InputException">A type is unknown, or a value is malformed.</exception>
    public EventFilter ToFilter() => ToFilter(TimeZoneInfo.Utc) with { Types = ParseTypes(Type) };
}
