using Pipeline.Abstractions;
using Pipeline.Engine.Cameras;

namespace Pipeline.Web.Editing;

/// <summary>Reads and changes the few keys of the config file that the console may edit.</summary>
/// <remarks>Both methods throw <see cref="UnknownCameraException"/>. No message holds a value from the file.</remarks>
internal interface IConfigEditor
{
    Task<CameraConfig> ReadAsync(string camera, CancellationToken cancellation);

    /// <summary>Saves the whole edit or none of it.</summary>
    /// <exception cref="InputException">A name or a shape is not valid.</exception>
    /// <exception cref="EditRefusedException">The edit is valid, but cannot be saved.</exception>
    Task<CameraConfig> SaveAsync(string camera, CameraEdit edit, CancellationToken cancellation);
}
