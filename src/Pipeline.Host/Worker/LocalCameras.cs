using System.Collections.Concurrent;
using Pipeline.Abstractions;
using Pipeline.Engine.Alerts;
using Pipeline.Engine.Cameras;
using Pipeline.Engine.Detectors.Running;
using Pipeline.Engine.Imaging;
using Pipeline.Engine.Visits;
using Pipeline.Host.Metrics;
using Pipeline.Storage;
using Pipeline.Storage.Clips;
using Pipeline.Storage.Writing;

namespace Pipeline.Host.Worker;

internal sealed record RunningCamera(Camera Camera, CameraMetrics Metrics)
{
    public ClipRecorder? Recorder { get; init; }
}

/// <summary>The cameras that this process runs. Any thread may read; changes to one camera must not overlap.</summary>
internal sealed class LocalCameras(
    EventJournal journal, ClipStore clips, IAlertSource alerts, MeterScopes scopes, ILoggerFactory loggers, TimeProvider time)
{
    private readonly ConcurrentDictionary<string, RunningCamera> _running = new(StringComparer.Ordinal);
    private readonly DetectionScheduler _scheduler = new();

    public IEnumerable<RunningCamera> All =>
        _running.Values.OrderBy(running => running.Camera.Name, StringComparer.OrdinalIgnoreCase);

    public RunningCamera? Find(string name) => _running.GetValueOrDefault(name);

    /// <summary>
    /// Starts a camera, or gives a running one new settings. Only other video or another epoch restarts its decoder.
    /// </summary>
    public async Task RunAsync(string name, CameraSettings wanted, Ownership? ownership = null)
    {
        RunningCamera? before = Find(name);
        if (before?.Camera is { } camera && camera.Settings.ReadsSameVideoAs(wanted) && camera.Epoch == (ownership?.Epoch ?? 0))
        {
            camera.Apply(wanted);
            before.Recorder?.Settings = wanted.Clips!;
            return;
        }

        if (before is not null)
        {
            await StopAsync(before);
        }

        ILogger logger = new CameraLogger(loggers.CreateLogger<Camera>(), name);
        var metrics = new CameraMetrics(name, scopes, logger, time);
        metrics.TrackersChanged(wanted.Scene);
        Func<long> nextTrackId = ownership?.NextTrackId ?? journal.NextTrackId;
        ClipRecorder? recorder = wanted.Clips is { } kept ? clips.Start(name, ownership?.Epoch ?? 0, kept, logger) : null;
        var context = new CameraContext(name, metrics, Publish, nextTrackId, logger, time)
        {
            Epoch = ownership?.Epoch ?? 0,
            Scheduler = _scheduler,
            Alerts = alerts,
        };
        var started = new RunningCamera(new Camera(wanted, context, recorder), metrics) { Recorder = recorder };
        metrics.Watch(started.Camera);
        _running[name] = started;

        void Publish(CameraEvent raised, EventPicture? picture, VisitTrace? trace)
        {
            if (ownership?.IsHeld() != false)
            {
                recorder?.Note(raised);
                journal.Publish(raised, picture is null ? null : new FrameSnapshot(picture), trace);
            }
            else
            {
                picture?.Dispose();
            }
        }
    }

    /// <summary>Ends a camera's tracks, its decoder and its series. Nothing happens if it is not running.</summary>
    public Task StopAsync(string name) =>
        _running.TryRemove(name, out RunningCamera? running) ? StopAsync(running) : Task.CompletedTask;

    public static CameraOutline Outline(string name, CameraSettings camera) =>
        new(name, [.. camera.Rules.Zones.Keys], [.. camera.Rules.Lines.Keys]);

    // On a thread of its own: a hung plugin makes it wait, and all cameras stop side by side.
    private Task StopAsync(RunningCamera running) => Task.Factory.StartNew(
        () =>
        {
            running.Camera.Dispose();
            running.Metrics.Dispose();
            if (running.Recorder is { } recorder)
            {
                clips.Stop(running.Camera.Name, recorder);
            }
        },
        CancellationToken.None,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);
}
