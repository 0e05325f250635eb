using Pipeline.Engine.Detectors;
using Pipeline.Engine.Tracking;
using Pipeline.Engine.Video;

namespace Engine.Tests.Tracking;

/// <summary>What holds in any scene, tried on seeded random ones.</summary>
public sealed class ScenePropertyTests
{
    private const int Cap = 6;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 12)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Tracks_obey_their_life_cycle_and_no_plugin_is_leaked(int seed)
    {
        using var rig = PlayAtRandom(seed, seed % 2 == 0 ? DetectionMode.Inline : DetectionMode.Background, challenge: true);
        rig.History.Add([.. rig.Scene.EndAll()]);

        Assert.Empty(rig.Faults);
        Assert.Equal(0, rig.Tracker.Alive);
        Assert.All(rig.History, tracks => Assert.InRange(tracks.Count(track => track.State != TrackState.Ended), 0, Cap));
        var lives = rig.History.SelectMany((tracks, frame) => tracks.Select(track => (Frame: frame, Track: track)))
            .GroupBy(x => x.Track.Id);
        Assert.NotEmpty(lives);
        foreach (var life in lives)
        {
            Assert.Equal(Enumerable.Range(life.First().Frame, life.Count()), life.Select(x => x.Frame));
            Assert.Matches("^(T+|T*[AH]*E)$", string.Concat(life.Select(x => x.Track.State.ToString()[0])));
            Assert.All(life, x => Assert.True(x.Track.Box.IsValid && x.Track.Confidence is >= 0 and <= 1));
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Neither_a_challenger_nor_later_frames_change_a_frames_tracks(int seed)
    {
        using var alone = PlayAtRandom(seed, DetectionMode.Inline, challenge: false, frames: 100);
        using var challenged = PlayAtRandom(seed, DetectionMode.Inline, challenge: true);

        Assert.Equal(alone.History, challenged.History.Take(100));
    }

    [Fact]
    public void A_steady_scene_allocates_nothing()
    {
        var world = new World();
        world.Things.AddRange(Enumerable.Range(0, 5).Select(i => new Thing(new Box(30 * i, 100, 40, 40))));
        Detection[] detections = [.. world.Things.Select(thing => new Detection(thing.Box, 1, "person"))];
        var trackers = new FakeTrackers(world);
        var detectors = new FakeDetectors(world) { Answer = _ => detections };
        var settings = new SceneSettings
        {
            Tracker = trackers.Configured(),
            Challenger = trackers.Configured(),
            Detection = new() { Detector = detectors.Configured(), Every = 2, Classes = ["person"] },
        };
        long id = 0;
        using var scene = new SceneTracker(settings, DetectionMode.Inline, ITrackingObserver.None, () => ++id);
        var frames = Enumerable.Range(0, 120).Select(_ => world.Next(new FramePool())).ToArray();
        Array.ForEach(frames[..70], frame => scene.Process(frame));

        long BytesFor(PooledFrame[] batch)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            foreach (PooledFrame frame in batch)
            {
                scene.Process(frame);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // A collection that another thread causes can add to the count, but not in every batch.
        Assert.Equal(0, frames[70..].Chunk(10).Min(BytesFor));
        Assert.Equal(5, id);
    }

    [Fact]
    public void A_thousand_objects_keep_their_ids_at_one_search_each()
    {
        using var rig = new SceneHarness(every: 2);
        rig.Change(s => s with { Tracking = new() { MaxTracks = 1000 } });
        rig.World.Size = (1280, 1280);
        for (int i = 0; i < 1000; i++)
        {
            rig.Add(30 * (i % 40), 50 * (i / 40), speedX: 20);
        }

        rig.Step(6);

        Assert.Equal((1000, 1000, 5000), (rig.Tracks.Length, rig.ConfirmedIds.Length, rig.Tracker.Searches));
    }

    private static SceneHarness PlayAtRandom(int seed, DetectionMode mode, bool challenge, int frames = 150)
    {
        var random = new Random(seed);
        var rig = new SceneHarness(random.Next(1, 6), mode);
        rig.Change(s => s with { Tracking = new() { MaxTracks = Cap, TargetLostSeconds = 1 } });
        Enumerable.Range(0, 8).ToList().ForEach(_ => rig.Add(random.Next(300), random.Next(200), shade: (byte)random.Next(256)));
        Array.ForEach([.. rig.World.Things], thing => Stir(thing, random));
        rig.Step();
        for (int frame = 1; frame < frames; frame++)
        {
            Stir(rig.World.Things[random.Next(8)], random);
            Interfere(rig, random, challenge);
            rig.Step(afterBreak: random.Next(80) == 0);
            if (frame % 3 == 0)
            {
                rig.AwaitDetector();
            }
        }

        return rig;
    }

    private static void Stir(Thing thing, Random random)
    {
        thing.SpeedX = random.Next(-60, 60) + (160 - thing.Box.X) / 4;
        thing.SpeedY = random.Next(-30, 30) + (120 - thing.Box.Y) / 4;
        (thing.Visible, thing.Detectable) = (random.Next(5) > 0, random.Next(5) > 0);
        thing.Score = 1 - MathF.Pow(random.NextSingle(), 3);
    }

    private static void Interfere(SceneHarness rig, Random random, bool challenge)
    {
        int variant = random.Next(3);
        switch (random.Next(60))
        {
            case 0:
                rig.Change(s => s with { Tracker = rig.Tracker.Configured(variant) });
                break;
            case 1 or 2 or 3 when challenge:
                rig.Change(s => s with { Challenger = variant == 0 ? null : rig.Tracker.Configured(variant) });
                break;
            case 4:
                rig.Change(s => s with { Detection = s.Detection! with { Detector = rig.Detector.Configured(variant) } });
                break;
            case 5 when rig.Tracks.Length < Cap:
                rig.Scene.Follow(rig.Frame, new Box(random.Next(-10, 310), random.Next(-10, 230), 20, 40));
                break;
            case 6 when rig.Tracks.Length > 0:
                rig.Scene.End(rig.Tracks[variant % rig.Tracks.Length].Id);
                break;
            case 7:
                rig.World.Time += TimeSpan.FromDays(variant);
                break;
            case 8:
                rig.World.Fps = 1000;
                break;
            case > 50:
                rig.World.Fps = 10;
                break;
        }
    }
}
