using Pipeline.Engine.Cameras;
using Pipeline.Web.Cameras;

namespace Pipeline.Web.Editing;

/// <summary>What can be edited of a camera, as the config file has it.</summary>
/// <param name="Version">Stands for the file's content, without telling anything about it. An edit must name it.</param>
/// <param name="ReadOnlyReason">Why the caller cannot save; null if they can.</param>
internal sealed record CameraConfig(
    string Version,
    string? ReadOnlyReason,
    IReadOnlyList<NamedArea> Zones,
    IReadOnlyList<LineInfo> Lines,
    IReadOnlyList<NamedArea> Masks,
    string Tracker,
    string? Challenger)
{
    public static CameraConfig Of(CameraSettings settings, string version, string? readOnlyReason) => new(
        version,
        readOnlyReason,
        [.. settings.Rules.Zones.Select(zone => new NamedArea(zone.Key, zone.Value.Points))],
        [.. settings.Rules.Lines.Select(line => new LineInfo(line.Key, line.Value.From, line.Value.To, line.Value.Direction))],
        [.. settings.Rules.Masks.Select(mask => new NamedArea(mask.Key, mask.Value.Points))],
        settings.Scene.Tracker.Name,
        settings.Scene.Challenger?.Name);
}

/// <summary>A zone or a mask, with its corners as [x, y] from 0 to 1.</summary>
internal sealed record NamedArea(string Name, double[][] Points);
