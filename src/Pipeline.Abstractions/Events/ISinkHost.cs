namespace Pipeline.Abstractions;

/// <summary>What a sink can ask of the worker that runs it, from any thread. Only the worker implements it.</summary>
public interface ISinkHost
{
    /// <summary>The config's time zone. A reload can change it.</summary>
    TimeZoneInfo TimeZone { get; }

    /// <summary>The alerts that the sink's <c>alerts</c> key names, or all of them.</summary>
    IAlertSwitches Alerts { get; }

    /// <summary>
    /// The cameras that run here but that the sink's <c>cameras</c> key leaves out, so that it can withdraw what it once
    /// published about them.
    /// </summary>
    IReadOnlyList<string> FilteredCameras { get; }

    /// <summary>Counts the stored line crossings and zone entries of the present day in <see cref="TimeZone"/>.</summary>
    /// <param name="cancellation">Stops the query.</param>
    /// <remarks>It throws while the database is away. With PostgreSQL, an event is counted a moment after it is stored.</remarks>
    Task<DailyCounts> CountTodayAsync(CancellationToken cancellation);
}

/// <summary>The counts of one local day.</summary>
public sealed class DailyCounts
{
    /// <summary>When the day began, with the local offset.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>When the next day begins.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>What is not listed has not happened.</summary>
    public required IReadOnlyList<ClassCount> Counts { get; init; }
}

/// <summary>How often tracks of one class entered a zone, or crossed a line in one direction.</summary>
public sealed class ClassCount
{
    /// <summary>The camera's name in the config.</summary>
    public required string Camera { get; init; }

    /// <summary>The zone, or null for a line.</summary>
    public string? Zone { get; init; }

    /// <summary>The line, or null for a zone.</summary>
    public string? Line { get; init; }

    /// <summary>One of <see cref="CrossingDirections"/>, or null for a zone.</summary>
    public string? Direction { get; init; }

    /// <summary>What the tracks were, such as <c>person</c>.</summary>
    public required string Class { get; init; }

    /// <summary>The number of entries or crossings.</summary>
    public required long Total { get; init; }
}
