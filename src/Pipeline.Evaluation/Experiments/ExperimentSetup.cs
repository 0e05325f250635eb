using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Globalization;
using Pipeline.Abstractions;
using Pipeline.Engine.Plugins;
using Pipeline.Engine.Training;
using Pipeline.Evaluation.DataSets;

namespace Pipeline.Evaluation.Experiments;

/// <summary>The protocol of the experiments on faces.</summary>
internal sealed record FaceOptions
{
    [Description("Picks the splits. The same seed gives the same rates.")]
    public int Seed { get; set; } = 1;

    [Description("How many times the faces are split at random into training and test faces.")]
    [Range(1, 1000)]
    public int Splits { get; set; } = 10;

    [Description("The training faces of a split; the rest are tested. Unset, it is four in nine, as in the paper.")]
    [Range(1, 2000)]
    public int? TrainingFaces { get; set; }

    [Description("The standard deviation of the wanted peak, in pixels.")]
    [Range(0.3, 8.0)]
    public double LabelDeviation { get; set; } = TrainingOptions.DefaultLabelDeviation;

    [Description("The radius over which contrast is normalised. With 0, a face as a whole is normalised, as in the paper.")]
    [Range(0.0, 32.0)]
    public double ContrastRadius { get; set; } = 10;
}

/// <summary>What the user gave an experiment. Plugins are reached by name, as any stranger's would be.</summary>
/// <param name="Data">A data set, or a folder that holds <c>eyes</c> and <c>paper</c>.</param>
internal sealed record ExperimentSetup(string Data, PluginCatalog Catalog)
{
    public FaceOptions Faces { get; init; } = new();

    /// <summary>The trainers or trackers to run in place of the experiment's own.</summary>
    public IReadOnlyList<string> Names { get; init; } = [];

    /// <summary>Their options: <c>KEY</c> for all, or <c>NAME.KEY</c> for one.</summary>
    public IReadOnlyList<KeyValuePair<string, string>> Settings { get; init; } = [];

    /// <summary>For a report, so that it can be told from a default run.</summary>
    public string SettingsNote =>
        Settings.Count == 0 ? "" : $" Options: {string.Join(", ", Settings.Select(pair => $"{pair.Key}={pair.Value}"))}.";

    /// <exception cref="InputException">There are no labelled faces.</exception>
    public string FaceLabels() =>
        new[] { Data, Path.Combine(Data, "labels.csv"), Path.Combine(Data, "eyes", "labels.csv") }.FirstOrDefault(File.Exists)
        ?? throw new InputException($"--data {Data}: there is no labels.csv here. Name a folder of faces with one.");

    /// <exception cref="InputException">There are no videos with one labelled target.</exception>
    public DataSet Videos()
    {
        bool isCollection = Directory.Exists(Path.Combine(Data, "paper"));
        DataSet data = DataSet.Load(isCollection ? Path.Combine(Data, "paper") : Data);
        return data.Targets.Count > 0
            ? data
            : throw new InputException($"--data {Data} has MOTChallenge labels. Name videos with one target each.");
    }

    /// <summary>The plugins that the user named, or else <paramref name="usual"/>.</summary>
    /// <exception cref="InputException">A name or an option is wrong.</exception>
    public Configured<TFactory>[] Choose<TFactory>(params IReadOnlyList<string> usual)
        where TFactory : PluginFactory
    {
        IReadOnlyList<string> names = Names.Count > 0 ? Names : usual;
        return Settings.Select(pair => OwnerOf<TFactory>(pair.Key)).OfType<string>()
            .Except(names, StringComparer.OrdinalIgnoreCase)
            .FirstOrDefault() is { } absent
            ? throw new InputException($"--set gives an option to \"{absent}\", which does not run here. Leave it out.")
            : [.. names.Select(name => Configure<TFactory>(name))];
    }

    /// <summary>A plugin with the user's options, and then those that the experiment varies.</summary>
    public Configured<TFactory> Configure<TFactory>(string name, params IEnumerable<(string Key, object Value)> varied)
        where TFactory : PluginFactory
    {
        var own = from pair in Settings
                  let owner = OwnerOf<TFactory>(pair.Key)
                  where owner?.Equals(name, StringComparison.OrdinalIgnoreCase) != false
                  orderby owner is not null
                  select KeyValuePair.Create(owner is null ? pair.Key : pair.Key[(owner.Length + 1)..], pair.Value);
        var set = varied.Select(
            pair => KeyValuePair.Create(pair.Key, Convert.ToString(pair.Value, CultureInfo.InvariantCulture)!));
        return Catalog.Configure<TFactory>(name, own.Concat(set), section: name);
    }

    private string? OwnerOf<TFactory>(string key) =>
        key.Split('.') is [var name, _, ..] && Catalog.Find(typeof(TFactory), name) is not null ? name : null;
}
