using Pipeline.Cluster.Connections;
using Pipeline.Cluster.Nodes;
using Pipeline.Engine.Cameras;

namespace Pipeline.Cluster.Cameras;

/// <summary>This worker as a member of the cluster.</summary>
internal interface IClusterMember : ICameraPlacement
{
    ClusterSettings Settings { get; }

    /// <summary>Null until the server listens.</summary>
    ClusterNode? Node { get; }

    /// <summary>The cameras in this node's config, wherever they run.</summary>
    IEnumerable<(string Name, CameraSettings Settings)> Cameras { get; }

    bool IsConfigured(string camera);
}
