using System.Runtime.CompilerServices;
using Pipeline.Abstractions;
using Pipeline.Engine.Cameras;
using Pipeline.Engine.Imaging;
using Pipeline.Engine.Tracking;
using Pipeline.Host.Metrics;
using Pipeline.Storage.Clips;
using Pipeline.Web.Cameras;

namespace Pipeline.Host.Worker;

/// <summary>Describes the running cameras and their metrics to the API.</summary>
internal sealed class LocalCameraDirectory(LocalCameras cameras, ClipStore clips, TimeProvider time) : ILocalCameraDirectory
{
    private static readonly TimeSpan FrameWait = TimeSpan.FromSeconds(1);

    private readonly ConditionalWeakTable<Camera, SharedPictures> _pictures = [];

    public IEnumerable<Camera> Running => cameras.All.Select(running => running.Camera);

    public Task<IReadOnlyList<CameraInfo>> ListAsync(CancellationToken cancellation) =>
        Task.FromResult<IReadOnlyList<CameraInfo>>([.. cameras.All.Select(Describe)]);

    public Task<CameraDetail> DetailAsync(string camera, CancellationToken cancellation)
    {
        RunningCamera running = Find(camera);
        CameraMetrics metrics = running.Metrics;
        IEnumerable<StageLatency?> stages = Enum.GetValues<Stage>()
            .Select(stage => metrics.RecentSeconds(stage) is { } seconds ? new StageLatency(stage, seconds) : null);
        return Task.FromResult(new CameraDetail(
            Describe(running),
            [.. stages.OfType<StageLatency>()],
            [.. metrics.Trackers.Select(Describe)],
            metrics.LastFault,
            _pictures.GetOrCreateValue(running.Camera).Encoded));
    }

    public Task<FrameInfo> TracksAsync(string camera, CancellationToken cancellation)
    {
        using CameraView view = ViewOf(Find(camera).Camera);
        return Task.FromResult(FrameInfo.Of(view));
    }

    public async Task<LivePicture?> PictureAsync(string camera, PictureRequest request, CancellationToken cancellation)
    {
        Camera source = Find(camera).Camera;
        if (request.After is { } seen && source.Health.IsUp)
        {
            await source.ChangedSince(seen).WaitAsync(FrameWait, time, cancellation)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        cancellation.ThrowIfCancellationRequested();
        CameraView view = ViewOf(source);
        if (view.Sequence == request.After)
        {
            view.Dispose();
            return null;
        }

        return await _pictures.GetOrCreateValue(source).GetAsync(view, request).WaitAsync(cancellation);
    }

    public Task<long> FollowAsync(string camera, EventBox box, CancellationToken cancellation) =>
        Find(camera).Camera.FollowAsync(new Box((float)box.X, (float)box.Y, (float)box.W, (float)box.H), cancellation);

    public Task<bool> EndAsync(string camera, long track, CancellationToken cancellation) =>
        Find(camera).Camera.EndAsync(track, cancellation);

    public async Task<TrackInspection?> InspectAsync(string camera, long track, CancellationToken cancellation) =>
        await Find(camera).Camera.InspectAsync(track, cancellation) is { } view
            ? new TrackInspection(
                MapPicture.Png(view.Patch),
                MapPicture.Png(view.Filter, MapColors.Signed),
                MapPicture.Png(view.Response, MapColors.Heat))
            : null;

    public Task<ClipAnswer> FindClipAsync(ClipRequest request, CancellationToken cancellation) =>
        clips.FindAsync(request, cancellation);

    public Task<byte[]?> ReadClipAsync(ClipRange range, CancellationToken cancellation) => clips.ReadAsync(range, cancellation);

    private static CameraView ViewOf(Camera camera) => camera.View() ?? throw new CameraUnavailableException(camera.Name);

    private static CameraInfo Describe(RunningCamera running)
    {
        var (camera, metrics) = running;
        CameraInfo info = CameraInfo.Of(camera.Name, camera.Settings, camera.Health);
        IReadOnlyDictionary<string, int> occupancy = camera.Occupancy;
        return info with
        {
            Tracks = camera.CountTracks(TrackState.Active),
            FramesProcessed = metrics.FramesProcessed,
            FramesDropped = metrics.FramesDropped,
            DetectorProblem = camera.Detector?.Problem,
            DetectionAgeSeconds = camera.Detector is { } detector ? Math.Round(detector.Age.TotalSeconds, 3) : null,
            View = camera.ViewState,
            Restarts = metrics.Restarts,
            Zones = [.. info.Zones.Select(zone => zone with { Occupancy = occupancy.GetValueOrDefault(zone.Name) })],
        };
    }

    private static TrackerFigures Describe(TrackerInstruments tracker) => new(
        tracker.Label.Name,
        tracker.Label.Role,
        tracker.Confidence.Value,
        tracker.Seconds.Value,
        tracker.TracksLost,
        Describe(tracker.AgainstTruth),
        Describe(tracker.AgainstDetector));

    private static Accuracy? Describe(RecentAccuracy recent) =>
        (recent.CenterError.Value, recent.Overlap.Value, recent.Precision.Value) is ({ } error, { } iou, { } precision)
            ? new Accuracy(error, iou, precision)
            : null;

    private RunningCamera Find(string camera) => cameras.Find(camera) ?? throw new UnknownCameraException(camera);
}
