using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Pipeline.Abstractions;

namespace Sinks.Mqtt;

/// <summary>The retained messages that make each camera a device in Home Assistant.</summary>
internal sealed class HomeAssistantDiscovery(string discoveryPrefix, Topics topics)
{
    private const string StatusId = "status";
    private const string SnapshotId = "snapshot";

    /// <summary>It also matches other programs' entities.</summary>
    public string Filter => $"{discoveryPrefix}/+/+/+/config";

    /// <summary>What an event entity reads: its type, and attributes beside it.</summary>
    public static string Crossing(CameraEvent crossing) => new JsonObject
    {
        ["event_type"] = crossing.Direction,
        ["id"] = crossing.Id,
        ["trackId"] = crossing.TrackId,
        ["class"] = crossing.Class,
        ["time"] = crossing.Time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture),
    }.ToJsonString();

    public string Device(string camera) => $"{Id(topics.Prefix)}_{Id(camera)}";

    /// <summary>Null for a topic that does not match <see cref="Filter"/>.</summary>
    public string? DeviceOf(string topic) => Split(topic)?.Device;

    /// <summary>Whether it announces an entity that a sink with these prefixes would never make.</summary>
    public bool IsForeign(string topic) => Split(topic) is var (device, id)
        && !(device.StartsWith($"{Id(topics.Prefix)}_", StringComparison.Ordinal)
            && id.Split('_') is [StatusId or SnapshotId] or ["zone" or "line", _]);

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

    public IEnumerable<RetainedMessage> Describe(CameraOutline camera, bool withSnapshot)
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

        if (withSnapshot)
        {
            yield return Entity(
                camera, "image", SnapshotId, "Last event", new() { ["image_topic"] = topics.Snapshot(camera.Name) });
        }
    }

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

    private RetainedMessage Entity(CameraOutline camera, string component, string id, string name, JsonObject config)
    {
        string device = Device(camera.Name);
        config["name"] = name;
        config["unique_id"] = $"{device}_{component}_{id}";
        if (id is StatusId or SnapshotId)
        {
            config["availability_topic"] = topics.Availability;
        }
        else
        {
            // A camera that sees nothing cannot say that its zones are clear.
            config["availability"] = new JsonArray(
                new JsonObject { ["topic"] = topics.Availability }, new JsonObject { ["topic"] = topics.Status(camera.Name) });
            config["availability_mode"] = "all";
        }

        config["device"] =
            new JsonObject { ["identifiers"] = new JsonArray(device), ["name"] = camera.Name, ["model"] = "cfltrack" };
        config["origin"] = new JsonObject { ["name"] = "cfltrack" };
        return new($"{discoveryPrefix}/{component}/{device}/{id}/config", config.ToJsonString());
    }
}
