namespace Pipeline.Engine.Cameras;

internal sealed class UnknownCameraException(string camera) : Exception($"There is no camera \"{camera}\".");
