using System.Runtime.ExceptionServices;
using Pipeline.Cluster.Nodes;
using Pipeline.Engine.Cameras;
using Pipeline.Storage.Clips;
using Pipeline.Storage.Databases;
using Pipeline.Web.Cameras;

namespace Pipeline.Cluster.Cameras;

/// <summary>Finds clips on any node. One stays on the node that ran its camera at the time, so every node is asked.</summary>
internal sealed class ClusterClips(IClusterMember placement, ICameraDirectory local)
{
    private static readonly TimeSpan ResponseTimeout = TimeSpan.FromSeconds(6);

    public async Task<ClipAnswer> FindAsync(ClipRequest request, CancellationToken cancellation)
    {
        ClipAnswer best = await local.FindClipAsync(request, cancellation);
        if (best.Info is not null || placement.Node?.Peers is not { } peers)
        {
            return best;
        }

        StoreUnavailableException? failure = null;
        IEnumerable<Task<ClipAnswer>> answers = peers.Others.Select(node => FindAsync(peers, node, request));
        await foreach (Task<ClipAnswer> given in Task.WhenEach(answers).WithCancellation(cancellation))
        {
            try
            {
                ClipAnswer answer = await given;
                best = answer.Outcome > best.Outcome ? answer : best;
                if (best.Info is not null)
                {
                    return best;
                }
            }
            catch (StoreUnavailableException e)
            {
                failure = e;
            }
        }

        if (failure is not null)
        {
            ExceptionDispatchInfo.Throw(failure);
        }

        return best.Outcome == ClipOutcome.CameraProblem
            ? best
            : best with { Reason = $"{best.Reason} If a node is down, the clip may be on that one." };
    }

    public async Task<byte[]?> ReadAsync(ClipRange range, CancellationToken cancellation)
    {
        if (range.File.Node is not { } holder)
        {
            return await local.ReadClipAsync(range, cancellation);
        }

        return placement.Node?.Peers is { } peers && peers.Others.FirstOrDefault(node => NameOf(node) == holder) is { } address
            ? await AskAsync<byte[]?>(peers, address, new(CameraOperation.ReadClip, Range: range)).WaitAsync(cancellation)
            : null;
    }

    private static string NameOf(SiloAddress node) => node.Endpoint.ToString();

    private static async Task<ClipAnswer> FindAsync(Peers peers, SiloAddress node, ClipRequest request)
    {
        ClipAnswer answer = await AskAsync<ClipAnswer>(peers, node, new(CameraOperation.FindClip, Clip: request));
        return answer.File is { } file ? answer with { File = file with { Node = NameOf(node) } } : answer;
    }

    private static async Task<T> AskAsync<T>(Peers peers, SiloAddress node, CameraRequest request)
    {
        try
        {
            return request.Read<T>(await peers.AskAsync(node, other => other.AskAsync(request.ToBytes()), ResponseTimeout));
        }
        catch (CameraUnavailableException e)
        {
            throw new StoreUnavailableException($"The node {NameOf(node)} may have the clip, and does not answer.", e);
        }
    }
}
