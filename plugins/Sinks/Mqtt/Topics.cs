using System.Text;
using Pipeline.Abstractions;

namespace Sinks.Mqtt;

internal sealed class Topics(string prefix, SinkContext context)
{
    public const string Online = "online";
    public const string Offline = "offline";

    public string Prefix => prefix;

    /// <summary>Nodes share one config, and one node's will must not speak for the others.</summary>
    public string Availability { get; } = context.InCluster ? $"{prefix}/status/{context.WorkerId}" : $"{prefix}/status";

    public string AnyStatus => $"{prefix}/+/status";

    public string AnySnapshot => $"{prefix}/+/snapshot";

    public string AnyOccupancy => $"{prefix}/+/zones/+";

    /// <summary>The levels that all of a camera's topics start with.</summary>
    public string Camera(string camera) => $"{prefix}/{Level(camera)}";

    /// <summary>The <see cref="Camera"/> of a topic that matches one of the filters.</summary>
    public string CameraOf(string topic) => topic[..topic.IndexOf('/', prefix.Length + 1)];

    public bool IsStatus(string topic) =>
        topic.EndsWith("/status", StringComparison.Ordinal) && topic == $"{CameraOf(topic)}/status";

    /// <summary>One topic for all types, because MQTT keeps order only within a topic.</summary>
    public string Events(string camera) => $"{prefix}/{Level(camera)}/events";

    public string Status(string camera) => $"{prefix}/{Level(camera)}/status";

    public string Snapshot(string camera) => $"{prefix}/{Level(camera)}/snapshot";

    public string Occupancy(string camera, string zone) => $"{prefix}/{Level(camera)}/zones/{Level(zone)}";

    public string Crossing(string camera, string line) => $"{prefix}/{Level(camera)}/lines/{Level(line)}";

    // A wildcard or a control character in a topic makes the broker hang up, and a slash would add a level.
    private static string Level(string name) => string.Concat(name.EnumerateRunes().Select(rune =>
        Rune.IsLetterOrDigit(rune) || rune.Value == ' ' ? rune.ToString() : Uri.EscapeDataString(rune.ToString())));
}
