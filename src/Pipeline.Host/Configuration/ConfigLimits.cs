using Pipeline.Engine.Cameras;

namespace Pipeline.Host.Configuration;

/// <summary>Bounds that sit far above real use, so that a wrong file is refused before it costs time or memory.</summary>
internal static class ConfigLimits
{
    public const int FileBytes = 4 * 1024 * 1024;
    public const int Depth = 16;

    /// <summary>Counted after YAML aliases are expanded.</summary>
    public const int Values = 200_000;

    public const int Cameras = CameraSettings.MaxCameras;
    public const int NameLength = 100;
}
