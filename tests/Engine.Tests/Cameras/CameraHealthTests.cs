using System.Collections.Concurrent;
using Engine.Tests.Tracking;
using Pipeline.Engine.Cameras;
using Pipeline.Engine.Detectors;
using Pipeline.Engine.Plugins;
using Pipeline.Engine.Tracking;
using Pipeline.Engine.Video;

namespace Engine.Tests.Cameras;

/// <summary>What a camera reports when its view, its detector or its own processing goes wrong.</summary>
public sealed class CameraHealthTests : ICameraObserver, IDisposable
{
    private static readonly PluginCatalog Plugins = PluginCatalog.Load(Checkout.Plugins);

    private readonly ScratchFolder _folder = new();
    private readonly ConcurrentQueue<CameraEvent> _events = new();
    private readonly ListLogger _log = new();
    private readonly SkippingClock _clock = new();
    private volatile string? _failure;

    private string Story => string.Join(' ', _events.Select(raised => raised.Type));

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_view_that_is_covered_for_over_ten_seconds_is_lost_and_then_restored()
    {
        using Camera camera = Start(
            "nullsrc=s=160x120:r=2:d=15,geq=lum='if(between(T,2,13),20,128+90*sin(X*X/900)*sin(Y*Y/700))':cb=128:cr=128");

        await Eventually.True(() => _events.Any(raised => raised.Type == EventTypes.CameraDown));

        Assert.Equal("camera_up view_lost view_restored camera_down", Story);
        Assert.Equal("the picture is covered, dark or dazzled.", _events.ElementAt(1).Reason);
    }

    [Fact]
    public async Task A_processing_failure_is_logged_at_most_once_a_minute_and_a_later_one_is_logged_too()
    {
        _failure = "first";
        using Camera camera = Start("color=s=32x32:r=5:d=300");
        await FailsWith("first");
        await FailsWith("second");

        _clock.Skip(TimeSpan.FromMinutes(1));
        await FailsWith("later");

        string[] logged = [.. _log.Lines.Where(line => line.StartsWith("Processing failed", StringComparison.Ordinal))];
        Assert.Collection(logged, line => Assert.Contains("first", line), line => Assert.Contains("later", line));

        Task FailsWith(string message)
        {
            _failure = message;
            return Eventually.True(() => camera.Health.Reason == $"processing failed: {message}");
        }
    }

    [Theory]
    [InlineData(true, "detector_up")]
    [InlineData(false, "detector_down")]
    public void A_detector_that_was_down_is_announced_again_when_its_camera_returns(bool recovers, string expected)
    {
        using var broken = new SceneHarness(mode: DetectionMode.Background);
        using var working = new SceneHarness(mode: DetectionMode.Background);
        broken.Detector.FailToCreate = new InvalidOperationException("No model.");
        broken.Play(1);
        var output = new CameraOutput(Context, new());

        output.Report(broken.Capture(), [], broken.Scene, CancellationToken.None);
        output.GoDown("unplugged.");
        output.Report(broken.Capture(), [], (recovers ? working : broken).Scene, CancellationToken.None);

        Assert.Equal($"camera_up detector_down camera_down camera_up {expected}", Story);
    }

    void ICameraObserver.TrackersChanged(SceneSettings scene)
    {
        if (_failure is { } message)
        {
            throw new InvalidOperationException(message);
        }
    }

    private CameraContext Context => new("gate", this, (raised, _, _) => _events.Enqueue(raised), () => 1, _log, _clock);

    private Camera Start(string filterGraph)
    {
        ChildProcess.Run("ffmpeg", "-v", "error", "-f", "lavfi", "-i", filterGraph, "-preset", "ultrafast", _folder["a.mp4"])
            .EnsureSuccess();
        var settings = new CameraSettings
        {
            Source = new VideoSource { Location = _folder["a.mp4"], TimeoutSeconds = 600 },
            Scene = new SceneSettings { Tracker = Plugins.Configure<TrackerFactory>("mosse") },
            HangSeconds = 600,
        };
        return new Camera(settings, Context);
    }

    /// <summary>The real clock, which can be put forward.</summary>
    private sealed class SkippingClock : TimeProvider
    {
        private long _skipped;

        public void Skip(TimeSpan time) => Interlocked.Add(ref _skipped, (long)(time.TotalSeconds * TimestampFrequency));

        public override long GetTimestamp() => base.GetTimestamp() + Interlocked.Read(ref _skipped);
    }
}
