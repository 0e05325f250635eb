using System.Collections;
using System.Globalization;
using Microsoft.Extensions.Configuration;
using Pipeline.Abstractions;
using Pipeline.Engine.Options;

namespace Pipeline.Engine.Plugins;

/// <summary>
/// Fills options classes from configuration and collects every problem. The framework's binder stops at the
/// first one, drops list items that it cannot read, and cannot choose an options class by a plugin's name.
/// </summary>
/// <param name="baseDirectory">What relative paths are relative to.</param>
internal sealed class OptionBinder(PluginCatalog catalog, string baseDirectory)
{
    private const string NameKey = "name";

    private readonly List<OptionProblem> _problems = [];

    public IReadOnlyList<OptionProblem> Problems => _problems;

    /// <summary>Whether the user wrote the key at this path as a list, where the source knows.</summary>
    public Func<string, bool> IsList { get; init; } = _ => false;

    public void Report(string path, string message) => _problems.Add(new OptionProblem(path, message));

    /// <summary>The filled object. It is only complete while there are no <see cref="Problems"/>.</summary>
    public object BindObject(
        Type type, string path, IEnumerable<IConfigurationSection> keys, IEnumerable<string>? siblingKeys = null)
    {
        int problemsBefore = _problems.Count;
        object target = Activator.CreateInstance(type, nonPublic: true)!;
        OptionInfo? inline = OptionInfo.Of(type).SingleOrDefault(o => o.IsInline);
        var options = OptionInfo.Of(type).Where(o => !o.IsInline).ToDictionary(o => o.Key, StringComparer.OrdinalIgnoreCase);
        List<IConfigurationSection> others = [];
        foreach (IConfigurationSection key in keys)
        {
            if (!options.TryGetValue(key.Key, out OptionInfo? option))
            {
                others.Add(key);
            }
            else if (BindOption(option, key) is { } value)
            {
                option.Property.SetValue(target, value);
            }
        }

        // A default can name a model too, so this is not left to the keys that were written.
        foreach (OptionInfo option in options.Values.Where(o => o.ModelPath is not null))
        {
            ResolveModel(target, option, Join(path, option.Key));
        }

        if (inline is not null)
        {
            inline.Property.SetValue(target, BindPlugin(inline.Type, path, others, options.Keys));
        }
        else
        {
            others.ForEach(
                key => Report(key.Path, $"unknown key. {Spelling.Advice(key.Key, options.Keys.Concat(siblingKeys ?? []))}"));
        }

        // Rules between keys would only add noise to a key that could not be read.
        if (_problems.Count == problemsBefore)
        {
            OptionValidator.Validate(target).ForEach(problem => Report(Join(path, problem.Path), problem.Message));
        }

        return target;
    }

    /// <summary>A plugin's own options and, for a sink, the filter that is written among them.</summary>
    public (object Options, SinkFilter? Filter) BindOptions(
        PluginFactory factory, string path, IEnumerable<IConfigurationSection> keys, IEnumerable<string> siblingKeys)
    {
        string[] filterKeys = [.. SinkFilter.KeysFor(factory).Select(option => option.Key)];
        var isFilter = keys.ToLookup(key => filterKeys.Contains(key.Key, StringComparer.OrdinalIgnoreCase));
        return (
            BindObject(factory.OptionsType, path, isFilter[false], siblingKeys.Concat(filterKeys)),
            isFilter[true].Any() ? (SinkFilter)BindObject(typeof(SinkFilter), path, isFilter[true]) : null);
    }

    private static string Join(string path, string key) => path.Length == 0 || key.Length == 0 ? path + key : $"{path}:{key}";

    private static bool IsPlugin(Type type) => type.IsGenericType && type.GetGenericTypeDefinition() == typeof(Configured<>);

    private object? BindOption(OptionInfo option, IConfigurationSection key)
    {
        object? value = BindValue(option.Type, key, option.IsSecret);
        return option.IsExistingFile && value is string path ? ResolveFile(key, path) : value;
    }

    private string? ResolveFile(IConfigurationSection key, string path)
    {
        string full = path.Contains('\0', StringComparison.Ordinal) ? path : Path.GetFullPath(path, baseDirectory);
        return File.Exists(full) ? full : Refuse<string>(key, $"there is no file {full}.");
    }

    private void ResolveModel(object target, OptionInfo option, string path)
    {
        try
        {
            if (option.Property.GetValue(target) is string { Length: > 0 } written)
            {
                option.Property.SetValue(target, ModelOption.Resolve(written, option.ModelPath!.IsFolder, baseDirectory));
            }
        }
        catch (InputException error)
        {
            Report(path, error.Message);
        }
    }

    private object? BindValue(Type type, IConfigurationSection key, bool isSecret)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        IConfigurationSection[] children = [.. key.GetChildren()];
        if (OptionText.IsScalar(type))
        {
            return children.Length > 0 ? Refuse<object>(key, $"expected {OptionText.Expectation(type)}, not a list or more keys.")
                : key.Value is null
                    ? Refuse<object>(key, "has no value. Remove the key, or put the value in quotes if it starts with #.")
                : BindScalar(type, key, key.Value, isSecret);
        }

        if (type == typeof(IConfigurationSection))
        {
            return key;
        }

        if (key.Value is null && children.Length == 0)
        {
            return null;
        }

        if (OptionInfo.ItemType(type) is { } itemType)
        {
            return BindList(type, itemType, key, children, isSecret);
        }

        if (children.Length > 0 && IsList(key.Path))
        {
            return Refuse<object>(key, "expected names or keys below it, each followed by a colon, not a list.");
        }

        if (IsPlugin(type))
        {
            return BindPlugin(type, key.Path, WithName(key, children), []);
        }

        if (OptionInfo.Of(type).Any(o => o.IsInline))
        {
            return BindObject(type, key.Path, WithName(key, children));
        }

        if (!string.IsNullOrEmpty(key.Value))
        {
            return OptionInfo.Of(type).SingleOrDefault(o => o.IsShorthand) is { } shorthand
                ? BindShorthand(type, shorthand, key, children)
                : Refuse<object>(key, "expected keys below it, not a single value.");
        }

        return OptionInfo.NamedItemType(type) is { } namedType
            ? BindNamed(namedType, children, isSecret)
            : BindObject(type, key.Path, children);
    }

    // The message does not repeat the value, which may be a URL with a password that was meant for another key.
    private object? BindShorthand(Type type, OptionInfo option, IConfigurationSection key, IConfigurationSection[] children)
    {
        if (OptionText.Parse(key.Value!, option.Type) is not { } value)
        {
            return Refuse<object>(key, $"expected {OptionText.Expectation(option.Type)}, or keys below it.");
        }

        object section = BindObject(type, key.Path, children);
        option.Property.SetValue(section, value);
        return section;
    }

    private object? BindScalar(Type type, IConfigurationSection key, string text, bool isSecret) =>
        OptionText.Parse(text, type)
        ?? Refuse<object>(
            key, $"expected {OptionText.Expectation(type)}{(isSecret || type == typeof(Uri) ? "" : $", not \"{text}\"")}.");

    private object? BindList(Type type, Type itemType, IConfigurationSection key, IConfigurationSection[] children, bool isSecret)
    {
        var items = (IList)Activator.CreateInstance(typeof(List<>).MakeGenericType(itemType))!;
        IEnumerable<object?> values;
        if (!string.IsNullOrEmpty(key.Value) && OptionText.IsScalar(itemType))
        {
            // The command line and the environment have no other way to write a list.
            values = key.Value.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                .Select(text => BindScalar(itemType, key, text, isSecret));
        }
        else if (string.IsNullOrEmpty(key.Value) && children.All(c => int.TryParse(c.Key, CultureInfo.InvariantCulture, out _)))
        {
            values = children.Select(child => BindItem(itemType, child, isSecret));
        }
        else
        {
            return Refuse<object>(key, "expected a list, such as [a, b], or a line starting with \"- \" for each item.");
        }

        foreach (object value in values.OfType<object>())
        {
            items.Add(value);
        }

        return type.IsArray ? new ArrayList(items).ToArray(itemType) : items;
    }

    private IDictionary BindNamed(Type itemType, IConfigurationSection[] children, bool isSecret)
    {
        var named = (IDictionary)Activator.CreateInstance(typeof(Dictionary<,>).MakeGenericType(typeof(string), itemType))!;
        foreach (IConfigurationSection child in children)
        {
            if (BindItem(itemType, child, isSecret) is { } value)
            {
                named[child.Key] = value;
            }
        }

        return named;
    }

    private object? BindItem(Type type, IConfigurationSection key, bool isSecret) =>
        key.Exists() ? BindValue(type, key, isSecret) : Refuse<object>(key, "is empty.");

    /// <summary>Reads <c>tracker: mosse</c> as <c>tracker: { name: mosse }</c>.</summary>
    private static IEnumerable<IConfigurationSection> WithName(IConfigurationSection key, IConfigurationSection[] children)
    {
        if (string.IsNullOrEmpty(key.Value) || children.Any(IsName))
        {
            return children;
        }

        string path = Join(key.Path, NameKey);
        return children.Append(new ConfigurationBuilder().AddInMemoryCollection([new(path, key.Value)]).Build().GetSection(path));
    }

    private static bool IsName(IConfigurationSection key) => key.Key.Equals(NameKey, StringComparison.OrdinalIgnoreCase);

    private object? BindPlugin(
        Type configuredType, string path, IEnumerable<IConfigurationSection> keys, IEnumerable<string> siblingKeys)
    {
        Type kind = configuredType.GenericTypeArguments[0];
        var byRole = keys.ToLookup(IsName);
        string? name = byRole[true].FirstOrDefault()?.Value
            ?? (kind == typeof(TrackerFactory) ? PluginCatalog.DefaultTracker : null)
            ?? (kind == typeof(DetectorFactory) && keys.Any(ModelOption.IsKey) ? PluginCatalog.ModelDetector : null);
        if (name is null)
        {
            Report(Join(path, NameKey), $"is missing. {Spelling.Advice("", catalog.All(kind).Select(f => f.Name))}");
            return null;
        }

        if (catalog.Find(kind, name) is not { } factory)
        {
            Report(Join(path, NameKey), catalog.DescribeMissing(kind, name));
            return null;
        }

        var (options, filter) = BindOptions(factory, path, byRole[false], siblingKeys.Append(NameKey));
        return Activator.CreateInstance(configuredType, factory, options, filter);
    }

    private T? Refuse<T>(IConfigurationSection key, string message)
        where T : class
    {
        Report(key.Path, message);
        return null;
    }
}
