using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Pipeline.Abstractions;
using Pipeline.Engine.Options;
using Pipeline.Engine.Plugins;

namespace Pipeline.Host.Configuration;

/// <summary>Describes the config file to editors, from the same classes that the binder fills.</summary>
internal sealed class ConfigSchema
{
    private const string NameKey = "name";
    private const string VariablePattern = @"\$\{";

    private static readonly JsonSerializerOptions Readable =
        new() { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private readonly PluginCatalog _plugins;
    private readonly JsonObject _definitions = [];

    private ConfigSchema(PluginCatalog plugins) => _plugins = plugins;

    /// <summary>A JSON Schema of draft 7, the one that every editor's YAML support reads.</summary>
    public static string Write(PluginCatalog plugins)
    {
        var schema = new ConfigSchema(plugins);
        JsonObject root = schema.OfKeys(typeof(WorkerSection));
        root.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        root.Insert(1, "title", "cfltrack config");
        root["patternProperties"] = new JsonObject { [@"^(x-|\$schema$)"] = true };
        root["definitions"] = schema._definitions;
        return root.ToJsonString(Readable).ReplaceLineEndings("\n");
    }

    private static JsonArray ListOf(params IEnumerable<string> words) => [.. words.Select(word => JsonValue.Create(word))];

    private static JsonObject OfChoices(IEnumerable<string> choices)
    {
        var variable = new JsonObject { ["type"] = "string", ["pattern"] = VariablePattern };
        return new() { ["anyOf"] = new JsonArray(new JsonObject { ["enum"] = ListOf(choices) }, variable) };
    }

    // Any value may be a ${VARIABLE}. A pattern only applies to strings.
    private static JsonObject OfScalar(Type type)
    {
        if (type.IsEnum)
        {
            return OfChoices(OptionText.Choices(type));
        }

        if (type == typeof(Cadence))
        {
            return new() { ["type"] = ListOf("integer", "string"), ["pattern"] = $"^{Cadence.AutoName}$|{VariablePattern}" };
        }

        string kind = type == typeof(bool) ? "boolean" : OptionText.IsFraction(type) ? "number" : "integer";
        return type == typeof(string) || type == typeof(Uri)
            ? new() { ["type"] = ListOf("string", "number") }
            : new() { ["type"] = ListOf(kind, "string"), ["pattern"] = VariablePattern };
    }

    private static JsonNode? ValueOf(object value) =>
        value is string or Enum or Uri or Cadence { Frames: null } ? OptionText.Format(value) : JsonNode.Parse(
            OptionText.Format(value));

    private JsonObject Of(Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        return OptionText.IsScalar(type) ? OfScalar(type)
            : type == typeof(IConfigurationSection) ? new() { ["type"] = "object" }
            : OptionInfo.ItemType(type) is { } item
                ? new() { ["type"] = OptionText.IsScalar(item) ? ListOf("array", "string") : "array", ["items"] = Of(item) }
            : OptionInfo.NamedItemType(type) is { } named ? new() { ["type"] = "object", ["additionalProperties"] = Of(named) }
            : type.IsAssignableTo(typeof(IConfigured)) ? OfPlugin(type.GenericTypeArguments[0], holder: null)
            : OptionInfo.Of(type).SingleOrDefault(option => option.IsInline) is { } inline
                ? OfPlugin(inline.Type.GenericTypeArguments[0], type)
            : OptionInfo.Of(type).SingleOrDefault(option => option.IsShorthand) is { } shorthand
                ? new() { ["anyOf"] = new JsonArray(OfScalar(shorthand.Type), OfKeys(type)) }
            : OfKeys(type);
    }

    private JsonObject OfKeys(Type type)
    {
        object defaults = Activator.CreateInstance(type, nonPublic: true)!;
        var properties = new JsonObject();
        var required = new JsonArray();
        foreach (OptionInfo option in OptionInfo.Of(type).Where(option => !option.IsInline))
        {
            object? preset = option.Property.GetValue(defaults);
            JsonObject property = Of(option.Type);
            property.Insert(0, "description", option.Description);
            if (preset is null or "" && option.IsRequired)
            {
                required.Add(option.Key);
            }
            else if (preset is not (null or "") && OptionText.IsScalar(option.Type))
            {
                property["default"] = ValueOf(preset);
            }

            if (option.Range is { } range)
            {
                property[range.MinimumIsExclusive ? "exclusiveMinimum" : "minimum"] = Convert.ToDouble(
                    range.Minimum, CultureInfo.InvariantCulture);
                property[range.MaximumIsExclusive ? "exclusiveMaximum" : "maximum"] = Math.Min(
                    double.MaxValue, Convert.ToDouble(range.Maximum, CultureInfo.InvariantCulture));
            }

            properties[option.Key] = property;
        }

        var keys = new JsonObject { ["type"] = "object", ["properties"] = properties, ["additionalProperties"] = false };
        if (required.Count > 0)
        {
            keys["required"] = required;
        }

        return keys;
    }

    /// <summary>A name alone, or keys whose <c>name</c> decides which others are allowed.</summary>
    /// <param name="holder">The class whose own keys stand among the plugin's.</param>
    private JsonObject OfPlugin(Type kind, Type? holder)
    {
        string id = (holder ?? kind).Name;
        if (!_definitions.ContainsKey(id))
        {
            PluginFactory[] factories = [.. _plugins.All(kind)];
            JsonObject ownKeys = holder is null ? [] : OfKeys(holder)["properties"]!.DeepClone().AsObject();
            ownKeys.Insert(0, NameKey, new JsonObject { ["enum"] = ListOf(factories.Select(factory => factory.Name)) });
            _definitions[id] = new JsonObject
            {
                ["if"] = new JsonObject { ["type"] = "string" },
                ["then"] = ownKeys[NameKey]!.DeepClone(),
                ["else"] = new JsonObject
                {
                    ["type"] = "object",
                    ["properties"] = ownKeys,
                    ["allOf"] = new JsonArray([.. factories.Select(factory => WhenNamed(factory, ownKeys))]),
                },
            };
        }

        return new() { ["allOf"] = new JsonArray(new JsonObject { ["$ref"] = $"#/definitions/{id}" }) };
    }

    private JsonObject OfFilter(OptionInfo option, SinkFilter defaults)
    {
        JsonObject property = Of(option.Type);
        property.Insert(0, "description", option.Description);
        if (option.Property.Name == nameof(SinkFilter.Types))
        {
            property["items"] = OfChoices(EventTypes.All);
            property["default"] = ListOf(defaults.Types);
        }

        return property;
    }

    private JsonObject WhenNamed(PluginFactory factory, JsonObject ownKeys)
    {
        JsonObject options = OfKeys(factory.OptionsType);
        options.Insert(0, "description", factory.Description);
        foreach (var (key, _) in ownKeys)
        {
            options["properties"]![key] = true;
        }

        foreach (OptionInfo option in SinkFilter.KeysFor(factory))
        {
            options["properties"]![option.Key] = OfFilter(option, SinkFilter.DefaultFor(factory));
        }

        var condition =
            new JsonObject { ["properties"] = new JsonObject { [NameKey] = new JsonObject { ["const"] = factory.Name } } };
        if (factory is DetectorFactory { Name: PluginCatalog.ModelDetector })
        {
            condition["anyOf"] = new JsonArray(
                new JsonObject { ["required"] = ListOf(NameKey) }, new JsonObject { ["required"] = ListOf(ModelOption.Key) });
        }
        else if (factory is not TrackerFactory { Name: PluginCatalog.DefaultTracker })
        {
            condition["required"] = ListOf(NameKey);
        }

        return new() { ["if"] = condition, ["then"] = options };
    }
}
