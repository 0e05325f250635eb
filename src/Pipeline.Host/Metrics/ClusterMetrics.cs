using System.Diagnostics.Metrics;
using Pipeline.Cluster.Cameras;

namespace Pipeline.Host.Metrics;

/// <summary>The series that only a cluster node has.</summary>
internal sealed class ClusterMetrics(IClusterMember placement) : IHostedService, IDisposable
{
    private readonly Meter _meter = new(MeterScopes.MeterName);

    public Task StartAsync(CancellationToken cancellationToken)
    {
        _meter.CreateObservableGauge(
            "cfltrack_cluster_nodes",
            () => placement.Node?.Peers?.Active.Length ?? 0,
            description: "Live nodes that this one knows of; 0 until it has joined.");
        _meter.CreateObservableGauge(
            "cfltrack_cluster_redis_up",
            () => placement.Node is { Heartbeat.HasRedis: true } ? 1 : 0,
            description: "1 while this node reaches Redis.");
        _meter.CreateObservableCounter(
            "cfltrack_cluster_takeovers_total",
            () => placement.Node?.Cameras.Taken ?? 0,
            description: "Cameras that this node has taken over.");
        _meter.CreateObservableCounter(
            "cfltrack_cluster_leases_lost_total",
            () => placement.Node?.Cameras.Lost ?? 0,
            description: "Cameras stopped because their lease ran out.");
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public void Dispose() => _meter.Dispose();
}
