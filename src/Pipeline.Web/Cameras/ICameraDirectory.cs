using Pipeline.Abstractions;
using Pipeline.Engine.Cameras;
using Pipeline.Storage.Clips;

namespace Pipeline.Web.Cameras;

/// <summary>
/// Every camera that the API shows, wherever it runs. Arguments and results survive a round trip through JSON.
/// </summary>
/// <remarks>
/// A method that names a camera throws <see cref="UnknownCameraException"/> when there is none of that name, and
/// <see cref="CameraUnavailableException"/> when it needs a live picture and there is none.
/// </remarks>
internal interface ICameraDirectory
{
    /// <summary>The cameras in the order of their names, those that are down included.</summary>
    Task<IReadOnlyList<CameraInfo>> ListAsync(CancellationToken cancellation);

    Task<CameraDetail> DetailAsync(string camera, CancellationToken cancellation);

    /// <summary>The tracks on the latest frame, with no picture encoded.</summary>
    Task<FrameInfo> TracksAsync(string camera, CancellationToken cancellation);

    /// <returns>The latest frame, or null when it is still <see cref="PictureRequest.After"/> a second later.</returns>
    Task<LivePicture?> PictureAsync(string camera, PictureRequest request, CancellationToken cancellation);

    /// <returns>The new track's id.</returns>
    /// <exception cref="InputException">The box cannot be followed.</exception>
    Task<long> FollowAsync(string camera, EventBox box, CancellationToken cancellation);

    /// <returns>Whether there was such a track.</returns>
    Task<bool> EndAsync(string camera, long track, CancellationToken cancellation);

    /// <returns>Null when there is no such track, or its tracker does not show its workings.</returns>
    Task<TrackInspection?> InspectAsync(string camera, long track, CancellationToken cancellation);

    /// <summary>An event's clip, wherever its camera ran at the time.</summary>
    Task<ClipAnswer> FindClipAsync(ClipRequest request, CancellationToken cancellation);

    /// <returns>Some of the bytes from the range's start on, or null if the file must be cut again.</returns>
    Task<byte[]?> ReadClipAsync(ClipRange range, CancellationToken cancellation);
}
