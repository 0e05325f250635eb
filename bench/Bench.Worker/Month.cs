using Pipeline.Abstractions;
using Pipeline.Engine.Detectors;
using Pipeline.Engine.Plugins;
using Pipeline.Engine.Rules;
using Pipeline.Engine.Tracking;
using Pipeline.Engine.Video;
using Pipeline.Testing;

namespace Bench.Worker;

/// <summary>
/// One scene and one set of rules live through 31 days of timestamps and frame numbers, seeing the same half
/// minute twice a day. The last day must count what the first did: a clock in single precision, or a 32-bit one, would not.
/// </summary>
internal static class Month
{
    private const int Laps = 2 * 31 + 1;

    public static bool Run()
    {
        using var folder = new ScratchFolder();
        List<PooledFrame> frames = [];
        using (var reader = VideoReader.Open(new VideoSource { Location = BusyPlaza.Write(folder) }, CancellationToken.None))
        {
            while (reader.Read() is { } frame)
            {
                frames.Add(frame);
            }
        }

        var plugins = PluginCatalog.Load(Checkout.Plugins);
        var settings = new SceneSettings
        {
            Tracker = plugins.Configure<TrackerFactory>(PluginCatalog.DefaultTracker),
            Detection = new DetectionSettings { Detector = plugins.Configure<DetectorFactory>("motion"), Every = 5 },
        };
        long lastId = 0;
        using var scene = new SceneTracker(settings, DetectionMode.Inline, ITrackingObserver.None, () => ++lastId);
        var rules = new SceneRules(new RuleSettings
        {
            Zones = { ["shop"] = new() { Points = [[0.2, 0.3], [0.6, 0.3], [0.6, 0.6], [0.2, 0.6]], LoiterSeconds = 2 } },
            Lines = { ["middle"] = new() { From = [0.5, 0], To = [0.5, 1] } },
        });

        Console.WriteLine("| Day | Tracks | Crossings | Loiterings | Seconds tracked | Managed MB |\n|--:|--:|--:|--:|--:|--:|");
        List<(int Tracks, int Crossings, int Loiterings, double Seconds)> counts = [];
        for (int lap = 0; lap < Laps; lap++)
        {
            List<RuleEvent> seen = Play(frames, TimeSpan.FromHours(12 * lap), scene, rules);
            int Count(string type) => seen.Count(ruleEvent => ruleEvent.Type == type);
            double tracked = seen.Where(o => o.Type == EventTypes.TrackEnded).Sum(o => o.Duration!.Value.TotalSeconds);
            counts.Add((Count(EventTypes.TrackStarted), Count(EventTypes.LineCrossed), Count(EventTypes.ZoneLoitering), tracked));
            if (lap % 20 == 2)
            {
                Console.WriteLine(
                    $"| {lap / 2} | {counts[lap].Tracks} | {counts[lap].Crossings} | {counts[lap].Loiterings} | {tracked:0.0} | "
                        + $"{GC.GetTotalMemory(true) / 1e6:0.0} |");
            }
        }

        // The first laps differ a little, while the motion detector learns its background.
        return counts[2].Crossings > 0 && counts[2].Loiterings > 0 && counts[^1] == counts[2];
    }

    private static List<RuleEvent> Play(List<PooledFrame> frames, TimeSpan start, SceneTracker scene, SceneRules rules)
    {
        List<RuleEvent> seen = [];
        for (int i = 0; i < frames.Count; i++)
        {
            PooledFrame frame = frames[i];
            frame.Frame = frame.Frame with
            {
                Index = (long)start.TotalSeconds * BusyPlaza.Fps + i,
                Timestamp = start + TimeSpan.FromMilliseconds(i * 1000 / BusyPlaza.Fps),
            };
            rules.Evaluate(frame.Frame, scene.Process(frame), seen);
        }

        scene.EndAll();
        rules.EndAll(seen);
        return seen;
    }
}
