using Pipeline.Abstractions;
using Pipeline.Engine.Video;
using Pipeline.Engine.Video.Sources;

namespace Pipeline.Evaluation.DataSets;

/// <summary>Finds the frames that belong to a file of labels.</summary>
internal static class SequenceVideo
{
    // OTB, MILTrack, MOTChallenge, VOT, and two names that people choose.
    private static readonly string[] PictureFolders = ["img", "imgs", "img1", "color", "images", "frames"];

    private static readonly HashSet<string> VideoExtensions = new(StringComparer.OrdinalIgnoreCase)
    {
        ".mp4", ".m4v", ".mov", ".mkv", ".webm", ".avi", ".mpg", ".mpeg", ".ts", ".wmv",
        ".flv", ".y4m", ".h264", ".264", ".hevc", ".mjpeg",
    };

    /// <summary>A folder of pictures comes first: a video beside one is usually a preview, or a tracker's output.</summary>
    /// <exception cref="InputException">There are no frames, or several videos that could be meant.</exception>
    public static VideoSource In(Folder folder, string name, string labelsPath)
    {
        if (PictureFolders.Select(folder.Child)
            .FirstOrDefault(child => child?.Files.Any(PictureFolder.IsPictureName) == true) is { } pictures)
        {
            return new VideoSource { Location = pictures.Location };
        }

        string[] videos = [.. folder.Files.Where(path => VideoExtensions.Contains(Path.GetExtension(path)))];
        string? video = Named(name) ?? Named("video") ?? (videos is [var only] ? only : null);
        int loose = folder.Files.Count(PictureFolder.IsPictureName);
        return video is not null || loose > 1 ? new VideoSource { Location = video ?? folder.Location }
            : throw new InputException(videos.Length > 1
                ? $"{folder.Location}: {videos.Length} videos could belong to {Path.GetFileName(labelsPath)}. "
                    + "Name the right one \"video\", as in video.mp4."
                : $"{labelsPath}: no frames to go with these labels. "
                    + $"Put a video, or a folder \"img\" of numbered pictures, in {folder.Location}.");

        string? Named(string stem) =>
            videos.FirstOrDefault(
                path => Path.GetFileNameWithoutExtension(path).Equals(stem, StringComparison.OrdinalIgnoreCase));
    }
}
