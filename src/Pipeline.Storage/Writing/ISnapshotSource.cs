namespace Pipeline.Storage.Writing;

/// <summary>
/// A picture that is not encoded yet. The journal encodes it on its own thread, or not at all, and disposes it.
/// </summary>
internal interface ISnapshotSource : IDisposable
{
    /// <summary>The memory that stays in use until it is disposed.</summary>
    int HeldBytes { get; }

    /// <summary>What that memory belongs to. The events of one frame share it, and it is counted once.</summary>
    object Held => this;

    byte[] EncodeJpeg();

    /// <summary>
    /// The track alone with a little of its surroundings, unmarked, as a visit's picture. Null without a track.
    /// </summary>
    byte[]? EncodeCrop() => null;
}
