using Pipeline.Abstractions;
using Pipeline.Engine.Cameras;
using Pipeline.Engine.Options;
using Pipeline.Engine.Plugins;
using Pipeline.Host.Configuration;
using Pipeline.Web.Editing;

namespace Pipeline.Host.Editing;

/// <summary>Makes the content of the config file with one camera's edit, and proves that it changes nothing else.</summary>
internal sealed class CameraEditor
{
    private const string Tracker = "tracker";
    private const string Challenger = "challenger";

    private readonly ConfigLoader _loader;
    private readonly WorkerSettings _before;
    private readonly string _camera;
    private readonly ConfigDocument _original;
    private readonly ConfigText _config;
    private readonly TreeEditor _tree;
    private readonly List<string[]> _intended = [];

    private CameraEditor(ConfigLoader loader, WorkerSettings before, string camera)
    {
        _loader = loader;
        _before = before;
        _camera = camera;
        _original = ConfigDocument.Read(before.Content, loader.IsJson);
        _tree = new TreeEditor(_original);
        _config = new ConfigText(loader.Variables);
        _config.AddFile(_original.Text, loader.IsJson);
        _config.AddEnvironment([.. OptionInfo.Of(typeof(WorkerSection)).Select(option => option.Key)]);
    }

    /// <returns>The settings with the edit, whose content is to be written.</returns>
    /// <exception cref="InputException">The edit is not valid.</exception>
    /// <exception cref="EditRefusedException">It cannot be made in this file.</exception>
    public static WorkerSettings Apply(ConfigLoader loader, WorkerSettings before, string camera, CameraEdit edit) =>
        new CameraEditor(loader, before, camera).Apply(edit);

    private WorkerSettings Apply(CameraEdit edit)
    {
        CameraSettings old = _before.Cameras[_camera].Settings;
        List<ShapeChange> changes = ShapeChange.Of(edit, old.Rules);
        if (edit.PromoteChallenger && old.Scene.Challenger is null)
        {
            throw new InputException($"The camera \"{_camera}\" has no challenger to promote. Add one in the config file.");
        }

        if (_tree.Find(PathOf()) is null)
        {
            throw Refusals.Manual($"The camera \"{_camera}\" is set up by environment variables.", "Make the change there.");
        }

        // Deletions come last and from the end of the file, so that an alias goes before its anchor does.
        changes.Where(change => !change.IsDeleted).OrderBy(PositionOf).ToList().ForEach(Draw);
        changes.Where(change => change.IsDeleted).OrderByDescending(PositionOf).ToList().ForEach(Delete);
        if (edit.PromoteChallenger)
        {
            Promote();
        }

        SideEffects.Refuse(_original.Root, _tree.Document.Root, _intended);
        WorkerSettings after = Load(changes);
        return IsDone(edit, old, after.Cameras[_camera].Settings) ? after : throw Refusals.UnusualLayout();
    }

    private static bool IsDone(CameraEdit edit, CameraSettings before, CameraSettings after)
    {
        CameraEdit withoutDeletions =
            edit with { Zones = Drawn(edit.Zones), Lines = Drawn(edit.Lines), Masks = Drawn(edit.Masks) };
        var (tracker, challenger) = (before.Scene.Tracker, before.Scene.Challenger);
        return ShapeChange.Of(withoutDeletions, after.Rules).Count == 0
            && AreGone(edit.Zones, after.Rules.Zones.Keys)
            && AreGone(edit.Lines, after.Rules.Lines.Keys)
            && AreGone(edit.Masks, after.Rules.Masks.Keys)
            && Fingerprint.Of(after.Scene.Tracker) == Fingerprint.Of(edit.PromoteChallenger ? challenger : tracker)
            && Fingerprint.Of(after.Scene.Challenger) == Fingerprint.Of(edit.PromoteChallenger ? tracker : challenger);

        static Dictionary<string, T?> Drawn<T>(Dictionary<string, T?> edits) =>
            edits.Where(e => e.Value is not null).ToDictionary();

        static bool AreGone<T>(Dictionary<string, T?> edits, IEnumerable<string> names) =>
            !edits.Any(e => e.Value is null && names.Contains(e.Key, StringComparer.OrdinalIgnoreCase));
    }

    private string[] PathOf(params string[] keys) => ["cameras", _camera, .. keys];

    private int PositionOf(ShapeChange change) => _tree.Find(PathOf(change.Section, change.Name))?.Start ?? int.MaxValue;

    private void Draw(ShapeChange change)
    {
        if (!change.IsNew)
        {
            foreach (var (key, value) in change.Keys)
            {
                new CoordinateEditor(_tree, _config).Set(Claim(change.Section, change.Name, key), value);
            }

            return;
        }

        string[] path = Claim(change.Section, change.Name);
        ConfigNode shape = ValueWriter.Map(change.Keys);
        if (_tree.Find(path[..^1]) is { } section)
        {
            _tree.Add(path, shape, spreadOut: section.Node.Children is [.., var last] && _tree.Layout.IsSpreadOut(last.Node));
        }
        else
        {
            _tree.Add(path[..^1], ValueWriter.Map([(change.Name, shape)]), spreadOut: true);
        }
    }

    private void Delete(ShapeChange change)
    {
        _tree.Remove(Claim(change.Section, change.Name));
        _tree.RemoveIfEmpty(PathOf(change.Section));
    }

    private void Promote()
    {
        string[] tracker = Claim(Tracker);
        string[] challenger = Claim(Challenger);
        ConfigNode byDefault = ValueWriter.Scalar(PluginCatalog.DefaultTracker);
        if (_tree.Find(tracker) is null)
        {
            _tree.Add(tracker, byDefault);
        }
        else if (_tree.Find(tracker)!.Node.Value is null)
        {
            ConfigEntry empty = _tree.Own(tracker);
            _tree.Apply([Layout.Replace(empty, _tree.Write(byDefault))]);
        }

        _tree.Swap(tracker, challenger);
    }

    /// <summary>Notes a key as one that is meant to change, unless the file has no say over it.</summary>
    private string[] Claim(params string[] keys)
    {
        string[] path = PathOf(keys);
        if (_config.OverrideOf(ConfigurationPath.Combine(path)) is { } variable)
        {
            throw Refusals.Manual(
                $"The environment variable {variable} overrides {string.Join('.', keys)}, so the file has no say over it.",
                "Make the change there, or remove the variable.");
        }

        _intended.Add(path);
        return path;
    }

    private WorkerSettings Load(List<ShapeChange> changes)
    {
        try
        {
            return _loader.Parse(_tree.Document.ToBytes(), _before);
        }
        catch (InputException e)
        {
            // The loader's message can quote any part of the file, so it is only searched.
            var named = from change in changes
                        where change.IsDeleted
                        from alert in _config.Values.GetChildKeys([], "alerts")
                        where Names($"alerts:{alert}:{change.Section}", change.Name)
                            && e.Message.Contains($"alerts.{alert}", StringComparison.Ordinal)
                        select Refusals.Manual(
                            $"The {change.Kind} \"{change.Name}\" cannot be deleted, because the alert \"{alert}\" names it.",
                            "Take it out of that alert in the config file first.");
            throw named.FirstOrDefault() ?? Refusals.Manual(
                "The config file would not load with this change.",
                "Make the change in the file itself, and \"cfltrack check\" says why.");
        }
    }

    private bool Names(string list, string name) =>
        _config.Values.GetChildKeys([], list).Select(index => $"{list}:{index}").Append(list)
            .Select(path => _config.Values.TryGet(path, out string? value) ? value! : "")
            .SelectMany(value => value.Split(',', StringSplitOptions.TrimEntries).Append(value))
            .Contains(name, StringComparer.OrdinalIgnoreCase);
}
