using Detectors.Onnx.Sessions;
using Pipeline.Abstractions;

namespace Detectors.Onnx.Tracking;

/// <summary>The two files of a NanoTrack model, as they are at one time.</summary>
internal sealed record NanoTrackFiles(ModelVersion Backbone, ModelVersion Head)
{
    /// <exception cref="InputException">A file is missing, or several could be meant.</exception>
    public static NanoTrackFiles In(string folder) => new(Find(folder, "backbone"), Find(folder, "head"));

    /// <summary>Exports often carry a version in their names, as in <c>nanotrack_v3_head.onnx</c>.</summary>
    private static ModelVersion Find(string folder, string part)
    {
        string name = $"nanotrack_{part}.onnx";
        if (ModelVersion.Of(Path.Combine(folder, name)) is { } exact)
        {
            return exact;
        }

        var options = new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive };
        string[] similar = Directory.Exists(folder) ? Directory.GetFiles(folder, $"nanotrack*{part}*.onnx", options) : [];
        if (similar.Length > 1)
        {
            throw new InputException($"{folder} has {similar.Length} files that could be NanoTrack's {part}. Name one {name}.");
        }

        return similar.Select(ModelVersion.Of).FirstOrDefault() ?? throw new InputException(
            $"{folder} has no {name}. Run \"cfltrack models get nanotrack\" and leave this option out, or copy the file there.");
    }
}
