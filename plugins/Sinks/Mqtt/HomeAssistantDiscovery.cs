using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Pipeline.Abstractions;

namespace Sinks.Mqtt;

/// <summary>The retained messages that make each camera a device in Home Assistant, and the alerts another.</summary>
internal sealed class HomeAssistantDiscovery(string discoveryPrefix, Topics topics)
{
    private const string StatusId = "status";
    private const string SnapshotId = "snapshot";

    public static IReadOnlyList<string> Directions { get; } = [CrossingDirections.Forward, CrossingDirections.Backward];

    /// <summary>It also matches other programs' entities.</summary>
    public string Filter => $"{discoveryPrefix}/+/+/+/config";

    // Every camera's device has an underscore after this.
    private string AlertsDevice => Id(topics.Prefix);

    /// <summary>What an event entity reads: its type, and attributes beside it.</summary>
    public static string Crossing(CameraEvent crossing) => new JsonObject
    {
        ["event_type"] = crossing.Direction,
        ["id"] = crossing.Id,
        ["trackId"] = crossing.TrackId,
        ["class"] = crossing.Class,
        ["time"] = Time(crossing),
    }.ToJsonString();

    /// <inheritdoc cref="Crossing"/>
    public static string Fired(CameraEvent alert) => new JsonObject
    {
        ["event_type"] = EventTypes.Alert,
        ["id"] = alert.Id,
        ["camera"] = alert.Camera,
        ["trackId"] = alert.TrackId,
        ["class"] = alert.Class,
        ["score"] = alert.Score,
        ["zone"] = alert.Zone,
        ["line"] = alert.Line,
        ["direction"] = alert.Direction,
        ["time"] = Time(alert),
    }.ToJsonString();

    public string Device(string camera) => $"{Id(topics.Prefix)}_{Id(camera)}";

    /// <summary>Null for a topic that does not match <see cref="Filter"/>.</summary>
    public string? DeviceOf(string topic) => Split(topic)?.Device;

    /// <summary>Whether it announces an entity that a sink with these prefixes would never make.</summary>
    public bool IsForeign(string topic) => Split(topic) is var (device, id)
        && !(device.StartsWith($"{Id(topics.Prefix)}_", StringComparison.Ordinal)
            && id.Split('_') is [StatusId or SnapshotId]
                or ["zone" or "line" or "entries" or CrossingDirections.Forward or CrossingDirections.Backward, _]);

    public bool IsAlertEntity(string topic) =>
        Split(topic) is var (device, id) && device == AlertsDevice && id.Split('_') is ["alert", _];

    /// <summary>The camera's status topic, if the message announces its sensor as one of this worker's.</summary>
    public string? StatusAnnouncedHere(RetainedMessage message)
    {
        try
        {
            return message.Payload.Contains("connectivity", StringComparison.Ordinal) && Split(message.Topic)?.Id == StatusId
                && JsonNode.Parse(message.Payload) is JsonObject config
                && config["availability_topic"]?.ToString() == topics.Availability
                    ? config["state_topic"]?.ToString()
                    : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public IEnumerable<RetainedMessage> Describe(CameraOutline camera, bool withSnapshot, bool withCounts)
    {
        yield return Entity(camera, "binary_sensor", StatusId, "Status", new()
        {
            ["state_topic"] = topics.Status(camera.Name),
            ["payload_on"] = Topics.Online,
            ["payload_off"] = Topics.Offline,
            ["device_class"] = "connectivity",
        });
        foreach (string zone in camera.Zones)
        {
            yield return Entity(camera, "sensor", $"zone_{Id(zone)}", $"{zone} count", new()
            {
                ["state_topic"] = topics.Occupancy(camera.Name, zone),
                ["state_class"] = "measurement",
            });
            yield return Entity(camera, "binary_sensor", $"zone_{Id(zone)}", $"{zone} occupancy", new()
            {
                ["state_topic"] = topics.Occupancy(camera.Name, zone),
                ["value_template"] = "{{ 'ON' if value | int(0) > 0 else 'OFF' }}",
                ["device_class"] = "occupancy",
            });
        }

        foreach (string line in camera.Lines)
        {
            yield return Entity(camera, "event", $"line_{Id(line)}", $"{line} crossed", new()
            {
                ["state_topic"] = topics.Crossing(camera.Name, line),
                ["event_types"] = new JsonArray(CrossingDirections.Forward, CrossingDirections.Backward),
            });
        }

        foreach (RetainedMessage count in withCounts ? Counts(camera) : [])
        {
            yield return count;
        }

        if (withSnapshot)
        {
            yield return Entity(
                camera, "image", SnapshotId, "Last event", new() { ["image_topic"] = topics.Snapshot(camera.Name) });
        }
    }

    /// <param name="nodes">The availability topics of the workers, any of which can speak for it.</param>
    public RetainedMessage AlertSwitch(string alert, string[] nodes) =>
        AlertEntity("switch", alert, $"{alert} armed", nodes, new()
        {
            ["state_topic"] = topics.AlertState(alert),
            ["command_topic"] = topics.AlertCommand(alert),
            ["qos"] = 1,
            ["icon"] = "mdi:bell",
        });

    /// <inheritdoc cref="AlertSwitch"/>
    public RetainedMessage AlertEvent(string alert, string[] nodes) => AlertEntity("event", alert, $"{alert} fired", nodes, new()
    {
        ["state_topic"] = topics.AlertFired(alert),
        ["event_types"] = new JsonArray(EventTypes.Alert),
    });

    private static string Time(CameraEvent happened) =>
        happened.Time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    private static JsonArray TopicList(params string[] topics) =>
        [.. topics.Select(topic => new JsonObject { ["topic"] = topic })];

    // Ids allow only ASCII letters, digits, _ and -. A hash keeps apart the names that would then look alike.
    private static string Id(string name)
    {
        string plain = string.Concat(name.Select(c => char.IsAsciiLetterOrDigit(c) || c == '-' ? c : '-'));
        return plain == name ? name : $"{plain}-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(name)), 0, 4)}";
    }

    private (string Device, string Id)? Split(string topic) =>
        topic.StartsWith(discoveryPrefix, StringComparison.Ordinal)
        && topic[discoveryPrefix.Length..].Split('/') is ["", _, var device, var id, "config"]
            ? (device, id)
            : null;

    private IEnumerable<RetainedMessage> Counts(CameraOutline camera) =>
    [
        .. camera.Zones.Select(zone =>
            Count(camera, $"entries_{Id(zone)}", $"{zone} entries today", topics.EntriesToday(camera.Name, zone))),
        .. camera.Lines.SelectMany(_ => Directions, (line, way) =>
            Count(camera, $"{way}_{Id(line)}", $"{line} {way} today", topics.CrossingsToday(camera.Name, line, way))),
    ];

    // With total_increasing, Home Assistant would miss a midnight that the worker was away for, if the new count is no lower.
    private RetainedMessage Count(CameraOutline camera, string id, string name, string topic) =>
        Entity(camera, "sensor", id, name, new()
        {
            ["state_topic"] = topic,
            ["value_template"] = "{{ value_json.total }}",
            ["state_class"] = "total",
            ["last_reset_value_template"] = "{{ value_json.since }}",
            ["json_attributes_topic"] = topic,
            ["json_attributes_template"] = "{{ value_json.classes | tojson }}",
            ["icon"] = "mdi:counter",
        });

    private RetainedMessage Entity(CameraOutline camera, string component, string id, string name, JsonObject config)
    {
        if (id.Split('_') is ["zone" or "line", _])
        {
            // A camera that sees nothing cannot say that its zones are clear.
            config["availability"] = TopicList(topics.Availability, topics.Status(camera.Name));
            config["availability_mode"] = "all";
        }
        else
        {
            config["availability_topic"] = topics.Availability;
        }

        return Announce((Device(camera.Name), camera.Name), component, id, name, config);
    }

    private RetainedMessage AlertEntity(string component, string alert, string name, string[] nodes, JsonObject config)
    {
        config["availability"] = TopicList(nodes);
        config["availability_mode"] = "any";
        return Announce((AlertsDevice, $"{topics.Prefix} alerts"), component, $"alert_{Id(alert)}", name, config);
    }

    private RetainedMessage Announce((string Id, string Name) device, string component, string id, string name, JsonObject config)
    {
        config["name"] = name;
        config["unique_id"] = $"{device.Id}_{component}_{id}";
        config["device"] =
            new JsonObject { ["identifiers"] = new JsonArray(device.Id), ["name"] = device.Name, ["model"] = "cfltrack" };
        config["origin"] = new JsonObject { ["name"] = "cfltrack" };
        return new($"{discoveryPrefix}/{component}/{device.Id}/{id}/config", config.ToJsonString());
    }
}
