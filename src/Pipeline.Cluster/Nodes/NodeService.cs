using Orleans.Services;
using Pipeline.Cluster.Connections;
using Pipeline.Cluster.Leases;
using Pipeline.Cluster.Placement;

namespace Pipeline.Cluster.Nodes;

/// <summary>What one node asks of another by its address, whatever grains live there.</summary>
[Alias("Node")]
internal interface INodeService : IGrainService
{
    [Alias("Report")]
    Task<NodeReport> ReportAsync();

    /// <inheritdoc cref="Heartbeat.ConfirmRedisOutage"/>
    [Alias("Vouch")]
    Task<bool> ConfirmRedisOutageAsync();

    /// <inheritdoc cref="Heartbeat.MarkDeparted"/>
    [Alias("Excuse")]
    Task<bool> MarkDepartedAsync(SiloAddress node);

    [Alias("Ask")]
    Task<byte[]> AskAsync(byte[] request);
}

internal sealed class NodeService(
    GrainId id, Silo silo, ILoggerFactory loggers, ClusterSettings settings, Heartbeat heartbeat, LeasedCameras cameras,
    ICameraRunner runner)
    : GrainService(WithStableType(id), silo, loggers), INodeService
{
    /// <summary>
    /// Orleans addresses a service by a hash of its interface's full name. This is the hash that release 1 uses,
    /// fixed here so that nodes of two releases reach each other during an upgrade.
    /// </summary>
    public static GrainId WithStableType(GrainId id) => GrainId.Create(GrainType.Create("sys.svc.user.B70CFF3A"), id.Key);

    public Task<NodeReport> ReportAsync() => Task.FromResult(new NodeReport(
        heartbeat.HasRedis && !cameras.IsClosed,
        settings.MaxCameras,
        [.. runner.Configured],
        [.. cameras.Leases.Select(lease => lease.Camera)]));

    public Task<bool> ConfirmRedisOutageAsync() => Task.FromResult(heartbeat.ConfirmRedisOutage());

    public Task<bool> MarkDepartedAsync(SiloAddress node)
    {
        heartbeat.MarkDeparted(node);
        return Task.FromResult(true);
    }

    public Task<byte[]> AskAsync(byte[] request) => Task.Run(() => runner.AnswerAsync(request));
}
