using System.CommandLine;
using Pipeline.Abstractions;
using Pipeline.Engine.Options;
using Pipeline.Engine.Plugins;

namespace Pipeline.Host.Commands;

internal static class PluginsCommand
{
    public static Command Create()
    {
        var name = new Argument<string?>("NAME") { Arity = ArgumentArity.ZeroOrOne, Description = "Show this plugin's options." };
        var command = new Command(
            "plugins", "Lists the trackers, detectors, filter trainers and event sinks, or the options of one.") { name };
        var plugins = new PluginArguments(command);
        command.SetAction(parsed =>
        {
            PluginCatalog catalog = plugins.LoadCatalog(parsed);
            TextWriter output = parsed.InvocationConfiguration.Output;
            if (parsed.GetValue(name) is { } wanted)
            {
                Describe(catalog, wanted, output);
            }
            else
            {
                List(catalog, output);
            }
        });
        return command;
    }

    private static void List(PluginCatalog catalog, TextWriter output)
    {
        var kinds = catalog.All<PluginFactory>().GroupBy(PluginCatalog.KindOf);
        foreach (var kind in kinds.OrderBy(k => k.Key != typeof(TrackerFactory)).ThenBy(k => k.Key.Name, StringComparer.Ordinal))
        {
            output.WriteLine($"{PluginCatalog.KindName(kind.Key)}s:");
            foreach (PluginFactory factory in kind)
            {
                output.WriteLine($"  {factory.Name,-13} {factory.Description}");
            }

            output.WriteLine();
        }

        output.WriteLine("\"cfltrack plugins NAME\" shows a plugin's options.");
    }

    private static void Describe(PluginCatalog catalog, string name, TextWriter output)
    {
        PluginFactory[] matches =
            [.. catalog.All<PluginFactory>().Where(f => f.Name.Equals(name, StringComparison.OrdinalIgnoreCase))];
        if (matches.Length == 0)
        {
            throw new InputException($"There is {catalog.DescribeMissing(typeof(PluginFactory), name)}");
        }

        foreach (PluginFactory factory in matches)
        {
            output.WriteLine($"{factory.Name} ({PluginCatalog.KindName(PluginCatalog.KindOf(factory))}): {factory.Description}");
            Describe(OptionInfo.Of(factory.OptionsType), Activator.CreateInstance(factory.OptionsType)!, output);
            Describe(SinkFilter.KeysFor(factory), SinkFilter.DefaultFor(factory), output);
            output.WriteLine();
        }
    }

    private static void Describe(IEnumerable<OptionInfo> options, object defaults, TextWriter output)
    {
        foreach (OptionInfo option in options)
        {
            output.WriteLine($"  {option.Key} ({string.Join("; ", Facts(option, defaults))})");
            output.WriteLine($"      {option.Description}");
        }
    }

    private static IEnumerable<string> Facts(OptionInfo option, object defaults)
    {
        string preset = OptionText.Format(option.Property.GetValue(defaults));
        yield return option.IsRequired && preset.Length == 0 ? "required" : preset.Length == 0 ? "optional" : $"default {preset}";
        if (option.Range is { } range)
        {
            yield return OptionValidator.Describe(range);
        }
        else if (option.Type.IsEnum)
        {
            yield return OptionText.Expectation(option.Type);
        }
    }
}
