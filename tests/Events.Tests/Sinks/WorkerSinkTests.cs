using System.Text.Json.Nodes;

namespace Events.Tests.Sinks;

public sealed class WorkerSinkTests : MqttTest
{
    [Fact]
    public async Task An_alert_reaches_the_phone_and_its_switch_and_the_days_count_survive_a_kill()
    {
        new TestScene().WriteVideo(Folder["walk.mp4"], 25, frame => [new Box(60 + 6 * frame, 80, 40, 60)]);
        using var broker = await MosquittoServer.StartNewAsync();
        using var listener = await MqttListener.StartAsync(broker, "cfltrack/#");
        await using var ntfy = await NtfyStandIn.StartAsync();

        // A zone in which midnight is hours away. The signs of these names are reversed.
        int offset = DateTime.UtcNow.Hour is >= 6 and < 18 ? 1 : 12;
        string Config(string targets) => $$"""
            timeZone: Etc/GMT-{{offset}}
            alerts: { night: { zones: [door] } }
            sinks:
              home: { name: mqtt, host: 127.0.0.1, port: {{broker.PortText}}, homeAssistant: true, types: [camera_down] }
              phone: { name: ntfy, url: "{{ntfy.Url}}", alerts: [night] }
            cameras:
              gate:
                source: walk.mp4
                tracker: { name: mosse }
                targets: [{{targets}}]
                zones: { door: { points: [[0.4, 0], [1, 0], [1, 1], [0.4, 1]] } }
            """;
        const string Today = "cfltrack/gate/today/zones/door", State = "cfltrack/alerts/night/state";

        using (var first = await WorkerProcess.Serve(Folder, Config("{ x: 60, y: 80, w: 40, h: 60 }")))
        {
            await Eventually.True(() => listener.Last(Today)?.Contains("\"target\":1") == true && !ntfy.Requests.IsEmpty);
            Send(broker, "cfltrack/alerts/night/set", "OFF");
            await Eventually.True(() => listener.Last(State) == "OFF");
            first.Process.Signal("KILL");
            first.Process.Wait();
        }

        await Eventually.True(() => listener.Last("cfltrack/status") == "offline");
        int counts = listener.Texts(Today).Count, states = listener.Texts(State).Count;
        using var second = await WorkerProcess.Serve(Folder, Config(""));

        await Eventually.True(() => listener.Texts(Today).Count > counts && listener.Texts(State).Count > states);
        JsonNode count = JsonNode.Parse(listener.Texts(Today)[counts])!;
        Assert.Equal((1, "OFF"), ((int)count["total"]!, listener.Texts(State)[states]));
        Assert.EndsWith($"T00:00:00+{offset:00}:00", (string)count["since"]!, StringComparison.Ordinal);
        var notification = ntfy.Requests.First();
        using var picture = SkiaSharp.SKBitmap.Decode(notification.Picture);
        Assert.Equal(("gate: night", "Target entered door.", 320), (notification.Title, notification.Message, picture.Width));
    }
}
