using System.Text.Json.Nodes;
using Pipeline.Engine.Plugins;

namespace Events.Tests.Sinks;

public abstract class MqttTest : SinkTest
{
    internal const string GateEvents = "cfltrack/gate/events";

    internal static CameraOutline Gate { get; } = new("gate", ["door"], ["entry"]);

    internal static CameraEvent Now(int number, string type) =>
        Numbered.Event(number) with { Type = type, Time = DateTimeOffset.UtcNow };

    internal static CameraEvent Crossing(int number, string line = "entry") =>
        Now(number, EventTypes.LineCrossed) with { Line = line, Direction = "forward" };

    internal static CameraEvent InDoor(int number, int occupancy) =>
        Now(number, occupancy > 0 ? EventTypes.ZoneEntered : EventTypes.ZoneExited) with { Zone = "door", Occupancy = occupancy };

    internal static Configured<SinkFactory> Mqtt(MosquittoServer broker, params string[] options) => Mqtt(broker.Port, options);

    internal static Configured<SinkFactory> Mqtt(int port, params string[] options) =>
        Configure("mqtt", ["host=127.0.0.1", $"port={port}", .. options]);

    internal static void Send(MosquittoServer broker, string topic, string payload, params string[] flags) => ChildProcess
        .Run("mosquitto_pub", ["-h", "127.0.0.1", "-p", broker.PortText, "-q", "1", "-t", topic, "-m", payload, .. flags])
        .EnsureSuccess();

    internal static long[] Heard(MqttListener listener, string topic = GateEvents) =>
        listener.Texts(topic).Select(CameraEvent.FromJson).DistinctBy(heard => heard.Id).Numbers();

    internal static IEnumerable<JsonNode> Entities(MqttListener listener) =>
        from topic in listener.Messages.Select(message => message.Topic).Distinct()
        let payload = listener.Last(topic)
        where topic.EndsWith("/config", StringComparison.Ordinal) && payload is not ("" or "{}")
        select JsonNode.Parse(payload!)!;

    /// <summary>By the rules in Home Assistant's manual, which allows one topic or a list, but not both.</summary>
    internal static bool IsAvailable(MqttListener listener, JsonNode entity)
    {
        if (entity["availability"] is not JsonArray list)
        {
            return listener.Last((string)entity["availability_topic"]!) == "online";
        }

        Assert.Null(entity["availability_topic"]);
        bool[] online = [.. list.Select(item => listener.Last((string)item!["topic"]!) == "online")];
        return (string?)entity["availability_mode"] switch
        {
            "all" => !online.Contains(false),
            "any" => online.Contains(true),
            var mode => throw new InvalidOperationException($"The availability mode is \"{mode}\"."),
        };
    }
}
