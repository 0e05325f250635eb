using System.Text.RegularExpressions;
using Microsoft.Extensions.Configuration;
using Pipeline.Abstractions;
using Pipeline.Engine.Options;

namespace Pipeline.Engine.Plugins;

/// <summary>Every factory that the loaded plugins offer, by kind and name.</summary>
internal sealed partial class PluginCatalog
{
    public const string DefaultTracker = "cflb-hog";

    /// <summary>The detector that is meant where only a model is given.</summary>
    public const string ModelDetector = "onnx";

    private readonly PluginFactory[] _factories;

    /// <exception cref="InputException">Two factories of one kind have the same name.</exception>
    public PluginCatalog(IEnumerable<PluginFactory> factories)
    {
        _factories = [.. factories.OrderBy(f => f.Name, StringComparer.Ordinal)];
        if (_factories.GroupBy(f => (Kind: KindOf(f), f.Name)).FirstOrDefault(g => g.Count() > 1) is { } clash)
        {
            string owners = string.Join(" and ", clash.Select(f => f.GetType().Assembly.Location));
            throw new InputException(
                $"The {KindName(clash.Key.Kind)} \"{clash.Key.Name}\" is offered by both {owners}. Remove or rename one.");
        }
    }

    /// <summary>The plugins that are installed with the program.</summary>
    public static string BuiltInFolder { get; } = Path.Combine(AppContext.BaseDirectory, "plugins");

    /// <exception cref="InputException">A folder is missing, a plugin is broken, or two claim one name.</exception>
    public static PluginCatalog Load(params IEnumerable<string> folders) =>
        new(folders.SelectMany(PluginAssemblies.Find).Distinct().SelectMany(PluginAssemblies.Factories));

    /// <summary>The contract's class for this sort of factory, such as <see cref="TrackerFactory"/>.</summary>
    public static Type KindOf(PluginFactory factory)
    {
        Type type = factory.GetType();
        while (type.BaseType != typeof(PluginFactory))
        {
            type = type.BaseType!;
        }

        return type;
    }

    /// <summary>What users call a kind: "tracker", "event sink".</summary>
    public static string KindName(Type kind) =>
        WordStart().Replace(kind.Name.Replace("Factory", "", StringComparison.Ordinal), " ").ToLowerInvariant();

    public IEnumerable<TFactory> All<TFactory>()
        where TFactory : PluginFactory => _factories.OfType<TFactory>();

    public IEnumerable<PluginFactory> All(Type kind) => _factories.Where(kind.IsInstanceOfType);

    public PluginFactory? Find(Type kind, string name) =>
        All(kind).FirstOrDefault(f => f.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));

    public string DescribeMissing(Type kind, string name) =>
        $"no {KindName(kind)} \"{name}\". {Spelling.Advice(name, All(kind).Select(f => f.Name))} Run \"cfltrack plugins\" "
            + "to list them.";

    /// <summary>
    /// Picks a factory and fills its options. Nested keys are joined with dots; paths are relative to the working directory.
    /// </summary>
    /// <param name="section">What messages call the options, such as <c>tracker</c>; the kind's name by default.</param>
    /// <exception cref="InputException">The name, a key or a value is wrong.</exception>
    public Configured<TFactory> Configure<TFactory>(
        string name, IEnumerable<KeyValuePair<string, string>>? options = null, string? section = null)
        where TFactory : PluginFactory
    {
        var factory = (TFactory?)Find(typeof(TFactory), name)
            ?? throw new InputException($"There is {DescribeMissing(typeof(TFactory), name)}");
        section ??= KindName(typeof(TFactory));
        var (bound, filter) = Bind(section, options ?? [], (binder, keys) => binder.BindOptions(factory, section, keys, []));
        return new Configured<TFactory>(factory, bound, filter);
    }

    /// <summary>Fills any options class from <c>key=value</c> pairs; the last of a repeated key counts.</summary>
    /// <exception cref="InputException">A key or a value is wrong.</exception>
    public object Bind(Type optionsType, string section, IEnumerable<KeyValuePair<string, string>> options) =>
        Bind(section, options, (binder, keys) => binder.BindObject(optionsType, section, keys));

    private T Bind<T>(
        string section, IEnumerable<KeyValuePair<string, string>> options,
        Func<OptionBinder, IEnumerable<IConfigurationSection>, T> bind)
    {
        IConfigurationRoot values = new ConfigurationBuilder().AddInMemoryCollection().Build();
        foreach (var (key, value) in options)
        {
            values[$"{section}:{key.Replace('.', ':')}"] = value;
        }

        var binder = new OptionBinder(this, Environment.CurrentDirectory);
        T bound = bind(binder, values.GetSection(section).GetChildren());
        return binder.Problems.Count == 0 ? bound : throw new InputException(OptionProblem.Describe(binder.Problems));
    }

    [GeneratedRegex("(?<=[a-z])(?=[A-Z])")]
    private static partial Regex WordStart();
}
