namespace Pipeline.Storage.Alerts;

/// <summary>Where the nodes of a cluster keep which alerts are armed.</summary>
internal interface ISharedArming
{
    /// <summary>Stores those states that are later than its own, and returns all that it then has.</summary>
    /// <exception cref="IOException">It cannot be reached.</exception>
    Task<Dictionary<string, ArmingState>> MergeAsync(IReadOnlyDictionary<string, ArmingState> known);
}
