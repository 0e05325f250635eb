using Pipeline.Engine.Cameras;

namespace Pipeline.Cluster;

/// <summary>What a node does with the cameras that the cluster gives it. Changes to one camera never overlap.</summary>
internal interface ICameraRunner
{
    /// <summary>The cameras in this node's config.</summary>
    IEnumerable<string> Configured { get; }

    /// <summary>Starts a camera, or gives a running one the present settings.</summary>
    /// <returns>False if it is not in the config.</returns>
    Task<bool> RunAsync(string camera, Ownership ownership);

    Task StopAsync(string camera);

    /// <summary>Answers a request that another node's API has received.</summary>
    Task<byte[]> AnswerAsync(byte[] request);
}
