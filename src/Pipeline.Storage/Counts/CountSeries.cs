using Pipeline.Abstractions;
using Pipeline.Storage.Names;

namespace Pipeline.Storage.Counts;

/// <summary>The events that agree in all these names, and how many fall into each bucket.</summary>
internal sealed record CountSeries(
    string Camera, string Type, string? Line, string? Direction, string? Zone, string? Class, string? Alert)
{
    private const char Separator = '\u001F';

    /// <summary>The event types that are counted.</summary>
    public static IReadOnlyList<string> Types { get; } =
        [EventTypes.LineCrossed, EventTypes.ZoneEntered, EventTypes.TrackStarted, EventTypes.Alert];

    public long Total => Counts.Sum(count => (long)count);

    public int[] Counts { get; init; } = [];

    /// <summary>All names but the camera's, as they are stored.</summary>
    public static string Key(CameraEvent counted) => string.Join(
        Separator,
        new[] { counted.Type, counted.Line, counted.Direction, counted.Zone, counted.Class, counted.Alert }
            .Select(name => StoredName.Key(name)?.Replace(Separator, '\uFFFD')));

    public static CountSeries FromKey(string camera, string key)
    {
        string?[] names = [.. key.Split(Separator).Select(name => name.Length == 0 ? null : name)];
        return new CountSeries(camera, names[0]!, names[1], names[2], names[3], names[4], names[5]);
    }
}
