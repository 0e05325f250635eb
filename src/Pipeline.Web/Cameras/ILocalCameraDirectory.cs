using Pipeline.Engine.Cameras;

namespace Pipeline.Web.Cameras;

/// <summary>The cameras that this process runs.</summary>
internal interface ILocalCameraDirectory : ICameraDirectory
{
    IEnumerable<Camera> Running { get; }
}
