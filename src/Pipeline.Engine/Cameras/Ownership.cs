namespace Pipeline.Engine.Cameras;

/// <summary>A cluster node's right to run a camera.</summary>
/// <param name="IsHeld">Asked before each event. While it is false, the camera reports nothing.</param>
internal sealed record Ownership(long Epoch, Func<bool> IsHeld, Func<long> NextTrackId);
