using Orleans.Runtime.Services;

namespace Pipeline.Cluster.Nodes;

/// <summary>The cluster as Orleans shows it to this node.</summary>
internal sealed class Peers(
    IServiceProvider services, IClusterMembershipService membership, IGrainFactory grains, ILocalSiloDetails here,
    ILogger<Peers> logger)
    : GrainServiceClient<INodeService>(services)
{
    private static readonly TimeSpan ResponseTimeout = TimeSpan.FromSeconds(2);

    public SiloAddress Self => here.SiloAddress;

    /// <summary>The live nodes, this one included, in a steady order.</summary>
    public SiloAddress[] Active =>
    [
        .. membership.CurrentSnapshot.Members.Where(node => node.Value.Status == SiloStatus.Active)
            .Select(node => node.Key).Order(),
    ];

    public IEnumerable<SiloAddress> Others => Active.Where(node => !node.Equals(Self));

    public long Version => membership.CurrentSnapshot.Version.Value;

    public IPlannerGrain Planner => grains.GetGrain<IPlannerGrain>(0);

    public ICameraGrain Camera(string name) => grains.GetGrain<ICameraGrain>(name);

    /// <summary>Has Orleans read the table if it is behind. After an absence of Redis it would wait up to a minute.</summary>
    public void CatchUp(long version)
    {
        if (Version < version)
        {
            membership.Refresh().AsTask().Ignore();
        }
    }

    /// <returns>An answer for each node, which is the default for one that fails or is slow.</returns>
    public Task<T?[]> AskAsync<T>(IEnumerable<SiloAddress> nodes, Func<INodeService, Task<T>> request) =>
        Task.WhenAll(nodes.Select(node => AskAsync(node, request, ResponseTimeout)));

    /// <returns>The default if the node fails or is slow.</returns>
    public async Task<T?> AskAsync<T>(SiloAddress node, Func<INodeService, Task<T>> request, TimeSpan timeout)
    {
        try
        {
            GrainId service = NodeService.WithStableType(GetGrainService(node).GetGrainId());
            return await request(grains.GetGrain<INodeService>(service)).WaitAsync(timeout);
        }
        catch (Exception e)
        {
            ClusterLog.StepFailed(logger, e);
            return default;
        }
    }
}
