using System.Collections.Concurrent;
using Microsoft.Extensions.Logging.Abstractions;
using Pipeline.Engine.Cameras;
using Pipeline.Engine.Plugins;
using Pipeline.Engine.Rules;
using Pipeline.Engine.Tracking;
using Pipeline.Engine.Video;

namespace Engine.Tests.Cameras;

/// <summary>A looping video of one object that crosses the middle from left to right, and jumps back at each lap.</summary>
public sealed class CameraTests : IDisposable
{
    private const int Frames = 25;

    private static readonly PluginCatalog Plugins = PluginCatalog.Load(Checkout.Plugins);

    private readonly ScratchFolder _folder = new();
    private readonly ConcurrentQueue<CameraEvent> _events = new();
    private readonly JumpingClock _clock = new();
    private readonly CameraSettings _settings;
    private long _lastId;

    public CameraTests() => _settings = new CameraSettings
    {
        Source = new VideoSource
        {
            Location = new TestScene().WriteVideo(_folder["a.mp4"], Frames, i => [BoxAt(i)]),
            Loop = true,
            TimeoutSeconds = 60,
        },
        Scene = new SceneSettings { Tracker = Plugins.Configure<TrackerFactory>("mosse") },
        Rules = new RuleSettings { Lines = { ["middle"] = new LineSettings { From = [0.5, 0], To = [0.5, 1] } } },
        Targets = [BoxAt(0)],
        HangSeconds = 600,
    };

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Each_lap_is_one_track_and_one_crossing_whatever_the_wall_clock_does(bool clockJumps)
    {
        _clock.Jumps = clockJumps;
        using (Camera camera = Start(_settings))
        {
            await Eventually.True(() => _events.Count(e => e.Type == EventTypes.TrackEnded) >= 3);
            Assert.InRange(camera.Health.FrameAge.TotalSeconds, 0, 60);
        }

        string[] lap = [EventTypes.TrackStarted, EventTypes.LineCrossed, EventTypes.TrackEnded];
        Assert.Equal([EventTypes.CameraUp, .. lap, .. lap, .. lap], _events.Take(10).Select(e => e.Type));
        Assert.Equal([1, 1, 1, 2, 2, 2, 3, 3, 3], _events.Skip(1).Take(9).Select(e => e.TrackId!.Value));
        Assert.DoesNotContain(_events, e => e.Direction == CrossingDirections.Backward);
        Assert.Equal(0.96, _events.First(e => e.Type == EventTypes.TrackEnded).DurationSeconds);
    }

    [Fact]
    public void A_camera_has_a_picture_from_the_moment_that_it_is_up()
    {
        using Camera camera = Start(_settings);

        Assert.True(SpinWait.SpinUntil(() => camera.Health.IsUp, TimeSpan.FromSeconds(60)));

        using CameraView? view = camera.View();
        Assert.NotNull(view);
    }

    [Fact]
    public async Task Stopping_ends_every_track_and_refuses_requests_and_views()
    {
        Camera camera = Start(_settings);
        await Eventually.True(() => _events.Any(e => e.Type == EventTypes.TrackStarted));

        camera.Dispose();

        Assert.Equal(_events.Count(e => e.Type == EventTypes.TrackStarted), _events.Count(e => e.Type == EventTypes.TrackEnded));
        Assert.Equal(EventTypes.CameraDown, _events.Last().Type);
        Assert.Null(camera.View());
        await Assert.ThrowsAsync<CameraUnavailableException>(() => camera.FollowAsync(BoxAt(0), CancellationToken.None));
    }

    [Fact]
    public async Task A_target_outside_the_picture_is_left_out_and_the_others_are_followed()
    {
        using Camera camera = Start(_settings with { Targets = [new Box(900, 900, 10, 10), BoxAt(0)] });

        await Eventually.True(() => _events.Any(e => e.Type == EventTypes.LineCrossed));

        // Judged by the first lap's events, since a count taken just as the video loops would be 0.
        CameraEvent started = Assert.Single(
            _events.TakeWhile(e => e.Type != EventTypes.LineCrossed), e => e.Type == EventTypes.TrackStarted);
        Assert.Equal(EventBox.From(BoxAt(0)), started.Box);
        await Eventually.True(() => camera.CountTracks(TrackState.Active) == 1);
        await Assert.ThrowsAsync<InputException>(() => camera.FollowAsync(new Box(900, 900, 10, 10), CancellationToken.None));
    }

    private static Box BoxAt(int frame) => new(104 + 3 * frame, 100, 40, 40);

    private Camera Start(CameraSettings settings) => new(settings, new CameraContext(
        "gate", new Deaf(), (raised, _, _) => _events.Enqueue(raised), () => ++_lastId, NullLogger.Instance, _clock));

    /// <summary>Real timers, with a date that is a year ahead and a year behind in turn.</summary>
    private sealed class JumpingClock : TimeProvider
    {
        private int _readings;

        public bool Jumps { get; set; }

        public override DateTimeOffset GetUtcNow() =>
            base.GetUtcNow().AddYears(!Jumps ? 0 : Interlocked.Increment(ref _readings) % 2 * 2 - 1);
    }

    private sealed class Deaf : ICameraObserver;
}
