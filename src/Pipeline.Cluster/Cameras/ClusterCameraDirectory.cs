using Pipeline.Abstractions;
using Pipeline.Cluster.Nodes;
using Pipeline.Engine.Cameras;
using Pipeline.Engine.Video;
using Pipeline.Storage.Clips;
using Pipeline.Web.Cameras;

namespace Pipeline.Cluster.Cameras;

/// <summary>The cameras of all nodes. A node that does not answer costs a short wait, and its cameras show as down.</summary>
internal sealed class ClusterCameraDirectory(IClusterMember placement, ILocalCameraDirectory local, TimeProvider time)
    : ICameraDirectory
{
    private static readonly TimeSpan ResponseTimeout = TimeSpan.FromSeconds(6);

    private readonly string _self = placement.Settings.Endpoint().ToString();
    private readonly ClusterClips _clips = new(placement, local);
    private volatile Dictionary<string, CameraInfo> _lastListed = [];

    public async Task<IReadOnlyList<CameraInfo>> ListAsync(CancellationToken cancellation)
    {
        Dictionary<string, CameraInfo> cameras = [];
        var request = new CameraRequest(CameraOperation.List);
        Peers? peers = placement.Node?.Peers;
        SiloAddress[] others = [.. peers?.Others ?? []];
        byte[]?[] answers = peers is null
            ? []
            : await peers.AskAsync(others, node => node.AskAsync(request.ToBytes())).WaitAsync(cancellation);
        foreach (var (node, answer) in others.Zip(answers).Where(pair => pair.Second is not null))
        {
            Add(request.Read<CameraInfo[]>(answer), node.Endpoint.ToString());
        }

        Add((await local.ListAsync(cancellation)).Where(camera => IsHere(camera.Name)), _self);
        string reason = answers.Contains(null)
            ? "no node that answers runs it."
            : $"no node runs it. {placement.Problem}".TrimEnd();
        foreach (var (name, configured) in placement.Cameras.Where(camera => !cameras.ContainsKey(camera.Name)))
        {
            DateTimeOffset now = time.GetUtcNow();
            DateTimeOffset since = _lastListed.GetValueOrDefault(name) is { Node: null } before ? before.Since : now;
            cameras[name] = CameraInfo.Of(name, configured, new FeedHealth(FeedState.Down, reason, since, now - since));
        }

        _lastListed = cameras;
        return [.. cameras.Values.OrderBy(camera => camera.Name, StringComparer.OrdinalIgnoreCase)];

        void Add(IEnumerable<CameraInfo> running, string node)
        {
            foreach (CameraInfo camera in running)
            {
                cameras[camera.Name] = camera with { Node = node };
            }
        }
    }

    public async Task<CameraDetail> DetailAsync(string camera, CancellationToken cancellation)
    {
        try
        {
            var (detail, node) = await AskAsync<CameraDetail>(new(CameraOperation.Detail, camera), cancellation);
            return detail with { Camera = detail.Camera with { Node = node } };
        }
        catch (CameraUnavailableException)
        {
            return new CameraDetail(await FindAsync(camera, cancellation), [], [], LastFault: null, PicturesEncoded: 0);
        }
    }

    public async Task<FrameInfo> TracksAsync(string camera, CancellationToken cancellation) =>
        (await AskAsync<FrameInfo>(new(CameraOperation.Tracks, camera), cancellation)).Value;

    public async Task<LivePicture?> PictureAsync(string camera, PictureRequest request, CancellationToken cancellation) =>
        (await AskAsync<LivePicture?>(new(CameraOperation.Picture, camera, request), cancellation)).Value;

    public async Task<long> FollowAsync(string camera, EventBox box, CancellationToken cancellation) =>
        (await AskAsync<long>(new(CameraOperation.Follow, camera, Box: box), cancellation)).Value;

    public async Task<bool> EndAsync(string camera, long track, CancellationToken cancellation) =>
        (await AskAsync<bool>(new(CameraOperation.End, camera, Track: track), cancellation)).Value;

    public async Task<TrackInspection?> InspectAsync(string camera, long track, CancellationToken cancellation) =>
        (await AskAsync<TrackInspection?>(new(CameraOperation.Inspect, camera, Track: track), cancellation)).Value;

    public Task<ClipAnswer> FindClipAsync(ClipRequest request, CancellationToken cancellation) =>
        _clips.FindAsync(request, cancellation);

    public Task<byte[]?> ReadClipAsync(ClipRange range, CancellationToken cancellation) => _clips.ReadAsync(range, cancellation);

    private bool IsHere(string camera) => placement.Node?.Cameras.Holds(camera) == true;

    private async Task<CameraInfo> FindAsync(string camera, CancellationToken cancellation) =>
        (await ListAsync(cancellation)).FirstOrDefault(listed => listed.Name == camera)
            ?? throw new UnknownCameraException(camera);

    private async Task<(T Value, string Node)> AskAsync<T>(CameraRequest request, CancellationToken cancellation)
    {
        string camera = request.Camera;
        if (!placement.IsConfigured(camera))
        {
            // It may be in another node's config. A name that is in none must not activate a grain.
            await FindAsync(camera, cancellation);
        }

        try
        {
            if (IsHere(camera))
            {
                return ((T)(await request.ExecuteAsync(local, cancellation))!, _self);
            }

            Peers peers = placement.Node?.Peers ?? throw new CameraUnavailableException(camera);
            var (answer, node) =
                await peers.Camera(camera).AskAsync(request.ToBytes()).WaitAsync(ResponseTimeout, time, cancellation);
            return (request.Read<T>(answer), node);
        }
        catch (Exception e) when (e is OrleansException or TimeoutException or UnknownCameraException)
        {
            // Its node has gone, or it is moving.
            throw new CameraUnavailableException(camera);
        }
    }
}
