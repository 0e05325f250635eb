using System.Globalization;
using System.Text.RegularExpressions;
using Pipeline.Abstractions;
using Pipeline.Engine.Video;
using Pipeline.Engine.Video.Sources;
using Pipeline.Text;

namespace Pipeline.Evaluation.DataSets;

/// <summary>
/// The single-target layouts: OTB's <c>groundtruth_rect.txt</c>, VOT's <c>groundtruth.txt</c> and MILTrack's
/// <c>NAME_gt.txt</c>.
/// </summary>
internal static partial class TargetLayouts
{
    public static List<TargetSequence> Read(Folder folder)
    {
        // A folder with labels in several layouts holds one target, not one for each.
        foreach (Regex layout in new[] { OtbName(), VotName() })
        {
            if (Matches(folder, layout) is { Count: > 0 } files)
            {
                return ReadTargets(folder, files);
            }
        }

        return [.. Matches(folder, MilTrackName()).Select(file => ReadMilTrack(folder, file.Path, file.Part))];
    }

    /// <summary>For a MILTrack folder that is given on its own, and whose labels lie beside it.</summary>
    public static List<TargetSequence> ReadFromParent(Folder folder)
    {
        string labels = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder.Location)) + "_gt.txt";
        return File.Exists(labels) ? [ReadMilTrack(new Folder(Path.GetDirectoryName(labels)!), labels, folder.Name)] : [];
    }

    // Of labels.txt and a spreadsheet's copy of it, labels.csv, the first counts.
    private static List<(string Path, string Part)> Matches(Folder folder, Regex name) =>
        [.. folder.Files.Select(path => (Path: path, Match: name.Match(Path.GetFileName(path)))).Where(file => file.Match.Success)
            .OrderBy(file => file.Path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase))
            .Select(file => (file.Path, Part: file.Match.Groups[1].Value)).DistinctBy(file => file.Part)];

    // OTB's Jogging and Skating2 have a file for each of two targets. Human4 has two as well, but the first is empty.
    private static List<TargetSequence> ReadTargets(Folder folder, List<(string Path, string Part)> files)
    {
        var tables = files.Select(file => (Table: NumberTable.Read(file.Path), Number: file.Part)).ToList();
        tables = tables.Exists(file => file.Table.Count > 0) ? tables.FindAll(file => file.Table.Count > 0) : tables;
        VideoSource video = SequenceVideo.In(folder, folder.Name, files[0].Path);
        return [.. tables.Select(file => WithRange(
            new TargetSequence(tables.Count > 1 && file.Number.Length > 0 ? $"{folder.Name}.{file.Number}" : folder.Name,
                video, GroundTruth.From(file.Table)),
            folder.File($"{folder.Name}_frames.txt")))];
    }

    private static TargetSequence ReadMilTrack(Folder folder, string labels, string name)
    {
        Folder home = folder.Child(name) ?? folder;
        var sequence = new TargetSequence(name, SequenceVideo.In(home, name, labels), GroundTruth.Read(labels));
        return WithRange(sequence, folder.File($"{name}_frames.txt") ?? home.File($"{name}_frames.txt"));
    }

    // "first,last" are the numbers in the pictures' names. A video's frames count from 0.
    private static TargetSequence WithRange(TargetSequence sequence, string? rangePath)
    {
        if (rangePath is null)
        {
            return sequence;
        }

        NumberTable table = NumberTable.Read(rangePath);
        double[] range = [.. Enumerable.Range(0, Math.Min(3, table.Count)).SelectMany(row => table[row].ToArray())];
        if (range is not [>= 0 and var first, < int.MaxValue and var last]
            || !range.All(double.IsInteger) || last < first + sequence.Truth.FirstLabeled)
        {
            throw new InputException(
                $"{rangePath}: not a range with a labelled frame in it. Give the first and last frame's numbers, as in 0,461.");
        }

        long start = (long)first;
        if (Directory.Exists(sequence.Video.Location))
        {
            start = PictureFolder.List(sequence.Video.Location).ToList().FindIndex(picture => NumberOf(picture) == first);
        }

        return start >= 0
            ? sequence with { Truth = sequence.Truth.Take((int)(last - first) + 1), FirstFrame = start }
            : throw new InputException(
                $"{rangePath}: {sequence.Video} has no picture numbered {(long)first}. Correct the range.");
    }

    private static double NumberOf(string picture) =>
        LastNumber().Match(Path.GetFileNameWithoutExtension(picture)) is { Success: true } number
            ? double.Parse(number.ValueSpan, CultureInfo.InvariantCulture)
            : double.NaN;

    [GeneratedRegex(@"^groundtruth_rect[._-]?([0-9]*)\.(?:txt|csv)$", RegexOptions.IgnoreCase)]
    private static partial Regex OtbName();

    [GeneratedRegex(@"^groundtruth\.(?:txt|csv)$", RegexOptions.IgnoreCase)]
    private static partial Regex VotName();

    [GeneratedRegex(@"^(.+)_gt\.(?:txt|csv)$", RegexOptions.IgnoreCase)]
    private static partial Regex MilTrackName();

    [GeneratedRegex("[0-9]+", RegexOptions.RightToLeft)]
    private static partial Regex LastNumber();
}
