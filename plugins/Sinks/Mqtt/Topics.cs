using System.Text;
using Pipeline.Abstractions;

namespace Sinks.Mqtt;

internal sealed class Topics(string prefix, SinkContext context)
{
    public const string Online = "online";
    public const string Offline = "offline";
    public const string On = "ON";
    public const string Off = "OFF";

    public string Prefix => prefix;

    /// <summary>Nodes share one config, and one node's will must not speak for the others.</summary>
    public string Availability { get; } = context.InCluster ? $"{prefix}/status/{context.WorkerId}" : $"{prefix}/status";

    public string AnyStatus => $"{prefix}/+/status";

    public string AnySnapshot => $"{prefix}/+/snapshot";

    public string AnyOccupancy => $"{prefix}/+/zones/+";

    public string AnyEntriesToday => $"{prefix}/+/today/zones/+";

    public string AnyCrossingsToday => $"{prefix}/+/today/lines/+/+";

    public string AnyAlertState => $"{prefix}/alerts/+/state";

    public string AnyAlertCommand => $"{prefix}/alerts/+/set";

    /// <summary>The <see cref="Availability"/> of each node of a cluster.</summary>
    public string AnyNode => $"{prefix}/status/+";

    /// <summary>The levels that all of a camera's topics start with.</summary>
    public string Camera(string camera) => $"{prefix}/{Level(camera)}";

    /// <summary>The <see cref="Camera"/> of a topic that matches one of the filters.</summary>
    public string CameraOf(string topic) => topic[..topic.IndexOf('/', prefix.Length + 1)];

    public bool IsStatus(string topic) =>
        topic.EndsWith("/status", StringComparison.Ordinal) && topic == $"{CameraOf(topic)}/status";

    /// <summary>A camera may be called "status" too.</summary>
    public bool IsNode(string topic) => Levels(topic) is ["status", not ("status" or "events" or "snapshot")];

    public bool IsAlertState(string topic) => Levels(topic) is ["alerts", _, "state"];

    public bool IsAlertCommand(string topic) => Levels(topic) is ["alerts", _, "set"];

    /// <summary>One topic for all types, because MQTT keeps order only within a topic.</summary>
    public string Events(string camera) => $"{prefix}/{Level(camera)}/events";

    public string Status(string camera) => $"{prefix}/{Level(camera)}/status";

    public string Snapshot(string camera) => $"{prefix}/{Level(camera)}/snapshot";

    public string Occupancy(string camera, string zone) => $"{prefix}/{Level(camera)}/zones/{Level(zone)}";

    public string Crossing(string camera, string line) => $"{prefix}/{Level(camera)}/lines/{Level(line)}";

    public string EntriesToday(string camera, string zone) => $"{prefix}/{Level(camera)}/today/zones/{Level(zone)}";

    public string CrossingsToday(string camera, string line, string direction) =>
        $"{prefix}/{Level(camera)}/today/lines/{Level(line)}/{direction}";

    public string AlertState(string alert) => $"{prefix}/alerts/{Level(alert)}/state";

    public string AlertCommand(string alert) => $"{prefix}/alerts/{Level(alert)}/set";

    public string AlertFired(string alert) => $"{prefix}/alerts/{Level(alert)}/fired";

    private string[] Levels(string topic) =>
        topic.StartsWith($"{prefix}/", StringComparison.Ordinal) ? topic[(prefix.Length + 1)..].Split('/') : [];

    // A wildcard or a control character in a topic makes the broker hang up, and a slash would add a level.
    private static string Level(string name) => string.Concat(name.EnumerateRunes().Select(rune =>
        Rune.IsLetterOrDigit(rune) || rune.Value == ' ' ? rune.ToString() : Uri.EscapeDataString(rune.ToString())));
}
