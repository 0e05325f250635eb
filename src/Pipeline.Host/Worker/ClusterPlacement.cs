using Pipeline.Cluster;
using Pipeline.Cluster.Cameras;
using Pipeline.Cluster.Connections;
using Pipeline.Cluster.Nodes;
using Pipeline.Engine.Cameras;
using Pipeline.Host.Configuration;
using Pipeline.Host.Metrics;
using Pipeline.Storage;
using Pipeline.Web.Cameras;

namespace Pipeline.Host.Worker;

/// <summary>Runs the cameras that the cluster gives to this worker.</summary>
internal sealed class ClusterPlacement(
    CurrentSettings settings,
    LocalCameras cameras,
    EventJournal journal,
    WorkerSinks sinks,
    ILocalCameraDirectory directory,
    IHostApplicationLifetime lifetime,
    ILoggerFactory loggers,
    TimeProvider time) : IClusterMember, ICameraRunner
{
    private volatile ClusterNode? _node;

    public ClusterSettings Settings => settings.Started.Section.Cluster!;

    public IEnumerable<(string Name, CameraSettings Settings)> Cameras =>
        settings.Value.Cameras.Select(camera => (camera.Key, camera.Value.Settings));

    public ClusterNode? Node => _node;

    public string? Problem => Node switch
    {
        { Heartbeat.Problem: { } problem } => problem,
        { Cameras.IsClosed: true } => "This node is leaving the cluster.",
        { Peers: not null } => null,
        _ => "This node has not joined the cluster yet.",
    };

    public bool HasFailed => Node is { Failure.IsCompleted: true };

    IEnumerable<string> ICameraRunner.Configured => settings.Value.Cameras.Keys;

    public static void AddTo(IServiceCollection services) => services
        .AddSingleton<IClusterMember, ClusterPlacement>()
        .AddSingleton<ICameraPlacement>(provider => provider.GetRequiredService<IClusterMember>())
        .AddSingleton<ICameraDirectory, ClusterCameraDirectory>()
        .AddHostedService<ClusterMetrics>();

    public bool IsConfigured(string camera) => settings.Value.Cameras.ContainsKey(camera);

    public Task ApplyAsync(CancellationToken cancellation)
    {
        sinks.Apply(cameras: null);
        return Node?.Cameras.ApplyAsync() ?? StartAsync();
    }

    public Task DrainAsync(CancellationToken cancellation) => Node?.DisposeAsync().AsTask() ?? Task.CompletedTask;

    async Task<bool> ICameraRunner.RunAsync(string camera, Ownership ownership)
    {
        if (!settings.Value.Cameras.TryGetValue(camera, out var configured))
        {
            return false;
        }

        await cameras.RunAsync(camera, configured.Settings, ownership);
        journal.Cameras.Put(LocalCameras.Outline(camera, configured.Settings));
        return true;
    }

    Task ICameraRunner.StopAsync(string camera)
    {
        // Sinks are told first, so that they say offline before the camera's next owner says online.
        journal.Cameras.Remove(camera);
        return cameras.StopAsync(camera);
    }

    Task<byte[]> ICameraRunner.AnswerAsync(byte[] request) => CameraRequest.AnswerAsync(request, directory);

    private async Task StartAsync()
    {
        _node = await ClusterNode.StartAsync(Settings, this, loggers, time);
        _ = _node.Failure.ContinueWith(_ => lifetime.StopApplication(), TaskScheduler.Default);
    }
}
