using System.Diagnostics.Metrics;
using Pipeline.Storage.Clips;
using Tag = System.Collections.Generic.KeyValuePair<string, object?>;

namespace Pipeline.Host.Metrics;

/// <summary>The series of the video that is kept for clips.</summary>
internal sealed class ClipMetrics(ClipStore clips) : IHostedService, IDisposable
{
    private readonly Meter _meter = new(MeterScopes.MeterName);

    public Task StartAsync(CancellationToken cancellationToken)
    {
        _meter.CreateObservableGauge("cfltrack_clips_writable", () =>
            clips.Status.Problem is null ? 1 : 0, null, "0 while the last attempt to write video failed.");
        _meter.CreateObservableGauge("cfltrack_clips_size_bytes", () =>
            clips.Status.Bytes, null, "The video in the data directory.");
        _meter.CreateObservableGauge("cfltrack_clips_cameras_failing", () =>
            clips.Status.Cameras.Count(camera => camera.Problem is not null), null,
            "Cameras that give no video for their clips.");
        _meter.CreateObservableCounter("cfltrack_clips_frames_total", () =>
            Outcomes(clips.Status), null, "Frames that belong in a clip, and were written or dropped.");
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public void Dispose() => _meter.Dispose();

    private static Measurement<long>[] Outcomes(ClipStatus status) =>
        [new(status.FramesWritten, new Tag("outcome", "written")), new(status.FramesDropped, new Tag("outcome", "dropped"))];
}
