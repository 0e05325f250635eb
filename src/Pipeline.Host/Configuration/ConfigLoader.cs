using System.Collections;
using Pipeline.Abstractions;
using Pipeline.Engine.Options;
using Pipeline.Engine.Plugins;
using Pipeline.Text;

namespace Pipeline.Host.Configuration;

/// <summary>Reads one config file, at start and on each reload, and reports everything that is wrong with it at once.</summary>
internal sealed class ConfigLoader(string path, IReadOnlyDictionary<string, string>? environment = null)
{
    /// <summary>The environment that the file's variables and the overrides come from.</summary>
    public IReadOnlyDictionary<string, string> Variables { get; } = environment
        ?? Environment.GetEnvironmentVariables().Cast<DictionaryEntry>()
            .ToDictionary(v => (string)v.Key, v => (string?)v.Value ?? "");

    public string FullPath { get; } = string.IsNullOrWhiteSpace(path)
        ? throw new InputException("--config needs the name of a file.")
        : Path.GetFullPath(path);

    public string BuiltInPlugins { get; init; } = PluginCatalog.BuiltInFolder;

    public bool IsJson => path.EndsWith(".json", StringComparison.OrdinalIgnoreCase);

    private string Folder => Path.GetDirectoryName(FullPath)!;

    /// <exception cref="InputException">The file cannot be read or has problems.</exception>
    public WorkerSettings Load() => Parse(ReadContent(), previous: null);

    /// <summary>Opens the path anew each time, so that a renamed file or a swapped symlink is seen.</summary>
    /// <exception cref="InputException">The file cannot be read or is too large.</exception>
    public byte[] ReadContent()
    {
        try
        {
            using var file = new FileStream(
                FullPath, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            using var content = new MemoryStream();
            Span<byte> block = stackalloc byte[16384];
            for (int read; content.Length <= ConfigLimits.FileBytes && (read = file.Read(block)) > 0;)
            {
                content.Write(block[..read]);
            }

            return content.Length <= ConfigLimits.FileBytes
                ? content.ToArray()
                : throw new InputException($"{path}: a config file can have at most {ConfigLimits.FileBytes >> 20} MB.");
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            string cause = Directory.Exists(FullPath) ? "this is a folder, not a config file."
                : e is FileNotFoundException or DirectoryNotFoundException ? "there is no such config file."
                : e.Message;
            throw new InputException($"{path}: {cause}", e);
        }
    }

    /// <param name="previous">The settings in use. What has not changed since is not opened and checked again.</param>
    /// <exception cref="InputException">The content has problems.</exception>
    public WorkerSettings Parse(byte[] content, WorkerSettings? previous)
    {
        string decoded = TextFile.Decode(content, path);
        var text = new ConfigText(Variables);
        try
        {
            WorkerSettings settings = Parse(decoded, text, content, previous);
            return settings with { Warnings = [.. Suspects(), .. settings.Warnings] };
        }
        catch (InputException e) when (Suspects().Any())
        {
            // These are often the cause of an error that makes no sense without them.
            throw new InputException(string.Join('\n', Suspects().Append(e.Message)), e);
        }

        IEnumerable<string> Suspects() => OddSpaces.Find(decoded)
            .Select(odd => $"{path}, line {odd.Line}: {odd.Message}")
            .Concat(Lines(text.Warnings, text.Values));
    }

    private WorkerSettings Parse(string decoded, ConfigText text, byte[] content, WorkerSettings? previous)
    {
        try
        {
            text.AddFile(decoded, IsJson);
        }
        catch (ConfigSyntaxException e)
        {
            throw new InputException($"{path}, line {e.Line}: {e.Message}");
        }

        text.AddEnvironment([.. OptionInfo.Of(typeof(WorkerSection)).Select(option => option.Key)]);
        Refuse(text.Problems, text.Values);

        var configuration = new ConfigurationRoot([text.Values]);
        PluginCatalog plugins = LoadPlugins(configuration, text.Values);
        var binder = new OptionBinder(plugins, Folder) { IsList = text.Values.IsList };
        var section = (WorkerSection)binder.BindObject(typeof(WorkerSection), "", configuration.GetChildren());
        Refuse(binder.Problems, text.Values);

        List<OptionProblem> warnings = [.. ConfigWarnings.SeparateNodes(section, text), .. ConfigWarnings.Of(section)];
        var resolver = new SectionResolver(plugins, Folder);
        var cameras = section.Cameras!.ToDictionary(
            c => c.Key, c => resolver.Resolve(c.Key, c.Value, previous?.Cameras.GetValueOrDefault(c.Key)));
        resolver.CheckAlerts(section.Alerts, cameras);
        resolver.CheckSinks(section.Sinks);
        IEnumerable<OptionProblem> filters = section.Sinks.SelectMany(
            sink => sink.Value.Filter.FindUnknown($"sinks:{sink.Key}", cameras.Keys, section.Alerts.Keys));
        Refuse([.. resolver.Problems, .. filters], text.Values);
        return new WorkerSettings(FullPath, content, section, plugins, cameras) { Warnings = Lines(warnings, text.Values) };
    }

    // Before the rest, whose keys depend on the plugins that there are.
    private PluginCatalog LoadPlugins(ConfigurationRoot configuration, ConfigValues values)
    {
        const string Key = nameof(WorkerSection.Plugins);
        var binder = new OptionBinder(new PluginCatalog([]), Folder);
        var folders = (PluginFolders)binder.BindObject(typeof(PluginFolders), "", [configuration.GetSection(Key)]);
        Refuse(binder.Problems, values);
        try
        {
            return PluginCatalog.Load([BuiltInPlugins, .. folders.Plugins.Select(folder => Path.GetFullPath(folder, Folder))]);
        }
        catch (InputException e) when (folders.Plugins.Length > 0)
        {
            throw Refusal([new OptionProblem(OptionInfo.KeyFor(Key), e.Message)], values);
        }
    }

    private void Refuse(IReadOnlyList<OptionProblem> problems, ConfigValues values)
    {
        if (problems.Count > 0)
        {
            throw Refusal(problems, values);
        }
    }

    private InputException Refusal(IReadOnlyList<OptionProblem> problems, ConfigValues values) => new(Describe(problems, values));

    private string[] Lines(IReadOnlyList<OptionProblem> problems, ConfigValues values) =>
        Describe(problems, values).Split('\n', StringSplitOptions.RemoveEmptyEntries);

    private string Describe(IReadOnlyList<OptionProblem> problems, ConfigValues values) => OptionProblem.Describe(
        [.. problems.OrderBy(problem => values.LineOf(problem.Path))],
        problem => values.LineOf(problem.Path) is { } line ? $"{path}, line {line}: {problem}"
            : values.Contains(problem.Path) && problem.Path.Length > 0 ? $"In the environment, {problem}"
            : $"{path}: {problem}");

    private sealed class PluginFolders
    {
        public string[] Plugins { get; set; } = [];
    }
}
