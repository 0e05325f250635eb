using Pipeline.Engine.Video;
using Pipeline.Text;

namespace Pipeline.Evaluation.DataSets;

/// <summary>A video with one labelled target.</summary>
/// <param name="Name">Unique in its data set, and usable as a file name.</param>
/// <param name="FirstFrame">The frame that the first label belongs to, where a range file says so.</param>
internal sealed record TargetSequence(string Name, VideoSource Video, GroundTruth Truth, long? FirstFrame = null)
{
    /// <summary>
    /// The frame of the first label. OTB's David is labelled from its 300th picture, and no file in its folder says so.
    /// </summary>
    public long StartIn(long? frameCount) =>
        FirstFrame
            ?? (Name.EndsWith("David", StringComparison.OrdinalIgnoreCase) && (frameCount, Truth.Count) == (770, 471) ? 299 : 0);
}

/// <summary>A MOTChallenge video with its labels, and the path of its public detections if it has any.</summary>
internal sealed record MotSequence(
    string Name, VideoSource Video, string TruthPath, IReadOnlyList<MotRow> Truth, string? DetectionsPath)
{
    public Unscored Unscored { get; init; } = Unscored.Default;
}
