using Pipeline.Abstractions;
using Pipeline.Engine.Batch;

namespace Pipeline.Evaluation.DataSets;

/// <summary>
/// The labelled videos at or below a folder, of one kind. All labels are read at once, so a bad file stops a run before it
/// starts.
/// </summary>
internal sealed record DataSet(string Name, IReadOnlyList<TargetSequence> Targets, IReadOnlyList<MotSequence> Scenes)
{
    private const int MaxDepth = 6;

    /// <exception cref="InputException">There is no sequence, there are both kinds, or a file of labels is wrong.</exception>
    public static DataSet Load(string location)
    {
        if (!Directory.Exists(location))
        {
            throw new InputException($"{location}: {(File.Exists(location) ? "not a folder" : "no such folder")}. "
                + "Name the folder of a sequence, or one that holds several.");
        }

        var root = new Folder(location);
        List<TargetSequence> targets = [];
        List<MotSequence> scenes = [];
        HashSet<string> visited = [];
        Visit(root, 0);
        targets.AddRange(targets.Count + scenes.Count == 0 ? TargetLayouts.ReadFromParent(root) : []);
        if (targets.Count > 0 == scenes.Count > 0)
        {
            throw new InputException(targets.Count == 0
                ? $"{location}: no labelled sequence here. Each needs groundtruth_rect.txt (OTB), NAME_gt.txt (MILTrack), "
                    + "groundtruth.txt (VOT) or gt/gt.txt (MOTChallenge) beside its frames."
                : $"{location} holds single-target labels ({targets[0].Truth.Path}) and MOTChallenge labels "
                    + $"({scenes[0].TruthPath}), "
                    + "which are scored differently. Name a folder with one kind.");
        }

        IEnumerable<string> names = UniqueNames(
            location, [.. targets.Select(s => (s.Name, s.Truth.Path)), .. scenes.Select(s => (s.Name, s.TruthPath))]);
        return new DataSet(
            root.Name,
            [.. targets.Zip(names, (sequence, name) => sequence with { Name = name })],
            [.. scenes.Zip(names, (sequence, name) => sequence with { Name = name })]);

        void Visit(Folder folder, int depth)
        {
            if (MotLayout.Read(folder) is { } scene)
            {
                scenes.Add(scene);
                return;
            }

            targets.AddRange(TargetLayouts.Read(folder));
            visited.Add(RealPath.Of(folder.Location));
            foreach (string child in folder.Folders.Where(child => depth < MaxDepth && visited.Add(RealPath.Of(child))))
            {
                Visit(new Folder(child), depth + 1);
            }
        }
    }

    /// <summary>The files that a run reads, which nothing may be written over.</summary>
    public IEnumerable<string> Inputs() =>
        Targets.SelectMany(s => new[] { s.Truth.Path, s.Video.Location })
            .Concat(Scenes.SelectMany(s => new[] { s.TruthPath, s.Video.Location, s.DetectionsPath }).OfType<string>());

    // Names become file names, on systems that ignore letter case too. Those that clash get their parent folders in front.
    private static IEnumerable<string> UniqueNames(string root, (string Name, string Labels)[] sequences)
    {
        ILookup<string, string> labelsByName = sequences.ToLookup(s => s.Name, s => s.Labels, StringComparer.OrdinalIgnoreCase);
        HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);
        foreach ((string name, string labels) in sequences)
        {
            var parents =
                Path.GetRelativePath(root, labels).Split(Path.DirectorySeparatorChar).SkipLast(1).TakeWhile(part => part != name);
            string wanted = labelsByName[name].Count() > 1 ? string.Join('-', parents.Append(name)) : name, unique = wanted;
            for (int n = 2; !taken.Add(unique); n++)
            {
                unique = $"{wanted}-{n}";
            }

            yield return unique;
        }
    }
}
