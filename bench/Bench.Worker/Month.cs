using Pipeline.Abstractions;
using Pipeline.Engine.Detectors;
using Pipeline.Engine.Plugins;
using Pipeline.Engine.Rules;
using Pipeline.Engine.Tracking;
using Pipeline.Engine.Video;
using Pipeline.Testing;

namespace Bench.Worker;

/// <summary>
/// One scene and one set of rules live through 31 days of timestamps and frame numbers, seeing the same half minute twice a
/// day. The last day must count what the fourth did, and a scene that starts on the last day what the first days did.
/// A clock in single precision, or a 32-bit one, would not.
/// </summary>
internal static class Month
{
    private const int Laps = 2 * 31 + 1;

    // The motion detector's background settles over the first two minutes of video, wherever on the clock they lie.
    private const int SettlingLaps = 6;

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

        Console.WriteLine("| Day | Tracks | Crossings | Loiterings | Seconds tracked | Managed MB |\n|--:|--:|--:|--:|--:|--:|");
        List<Counts> month = [];
        foreach (Counts counts in PlayLaps(frames, firstLap: 0).Take(Laps))
        {
            if (month.Count is 0 or SettlingLaps or Laps / 2 - 1 or Laps - 1)
            {
                Console.WriteLine(
                    $"| {month.Count / 2 + 1} | {counts.Tracks} | {counts.Crossings} | {counts.Loiterings} | {counts.Seconds:0.0} | "
                        + $"{GC.GetTotalMemory(true) / 1e6:0.0} |");
            }

            month.Add(counts);
        }

        bool startsAlike = PlayLaps(frames, firstLap: Laps).Take(SettlingLaps + 1).SequenceEqual(month.Take(SettlingLaps + 1));
        Console.WriteLine(
            $"\nA scene that starts after a month {(startsAlike ? "counts the same" : "DIFFERS")} on its first days.");
        return month[^1] is { Crossings: > 0, Loiterings: > 0 } && month[^1] == month[SettlingLaps] && startsAlike;
    }

    private static IEnumerable<Counts> PlayLaps(List<PooledFrame> frames, int firstLap)
    {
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

        for (int lap = firstLap; ; lap++)
        {
            List<RuleEvent> seen = Play(frames, TimeSpan.FromHours(12 * lap), scene, rules);
            int Count(string type) => seen.Count(ruleEvent => ruleEvent.Type == type);
            double tracked = seen.Where(o => o.Type == EventTypes.TrackEnded).Sum(o => o.Duration!.Value.TotalSeconds);
            yield return new(
                Count(EventTypes.TrackStarted), Count(EventTypes.LineCrossed), Count(EventTypes.ZoneLoitering), tracked);
        }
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

    private readonly record struct Counts(int Tracks, int Crossings, int Loiterings, double Seconds);
}
