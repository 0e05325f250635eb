using System.Reflection;
using System.Text.RegularExpressions;
using McMaster.NETCore.Plugins;
using Microsoft.Extensions.Logging;
using Pipeline.Abstractions;

namespace Pipeline.Engine.Plugins;

/// <summary>Finds plugin assemblies and loads each once for the life of the process.</summary>
internal static partial class PluginAssemblies
{
    private static readonly Dictionary<string, PluginFactory[]> Loaded = [];

    // A failed load also stays in memory, so it is not tried again until something in its folder changes.
    private static readonly Dictionary<string, (DateTime Changed, InputException Error)> Broken = [];

    /// <summary>The main assemblies of the plugins in <paramref name="folder"/> and in the folders directly below it.</summary>
    public static IEnumerable<string> Find(string folder)
    {
        if (!Directory.Exists(folder))
        {
            throw new InputException($"There is no plugin folder {folder}.");
        }

        return Directory.GetDirectories(folder).Order(StringComparer.Ordinal).Prepend(folder).SelectMany(MainAssemblies);
    }

    public static PluginFactory[] Factories(string assemblyPath)
    {
        lock (Loaded)
        {
            if (Loaded.TryGetValue(assemblyPath, out PluginFactory[]? factories))
            {
                return factories;
            }

            DateTime changed = Directory.GetFiles(Path.GetDirectoryName(assemblyPath)!, "*.dll").Max(File.GetLastWriteTimeUtc);
            if (Broken.TryGetValue(assemblyPath, out var broken) && broken.Changed == changed)
            {
                throw broken.Error;
            }

            try
            {
                return Loaded[assemblyPath] = Load(assemblyPath);
            }
            catch (InputException e)
            {
                Broken[assemblyPath] = (changed, e);
                throw;
            }
        }
    }

    private static bool HasManifest(string assemblyPath) => File.Exists(Path.ChangeExtension(assemblyPath, ".deps.json"));

    /// <summary>A build marks its main assembly with a .deps.json. Without one, every assembly is a candidate.</summary>
    private static string[] MainAssemblies(string folder)
    {
        string[] all = [.. Directory.GetFiles(folder, "*.dll").Select(Path.GetFullPath).Order(StringComparer.Ordinal)];
        return all.Any(HasManifest) ? [.. all.Where(HasManifest)] : all;
    }

    private static PluginFactory[] Load(string path)
    {
        try
        {
            // Not collectible: calls into a collectible context are several times slower.
            Assembly assembly = PluginLoader.CreateFromAssemblyFile(path, isUnloadable: false, [typeof(PluginFactory)])
                .LoadDefaultAssembly();
            RequireKnownContract(assembly);
            return [.. assembly.GetTypes().Where(t => t.IsSubclassOf(typeof(PluginFactory)) && !t.IsAbstract).Select(Create)];
        }
        catch (Exception e)
        {
            string cause = e switch
            {
                BadImageFormatException => "it is not a .NET assembly.",

                // A later version than the worker's is loaded apart, so its ILogger is another type.
                ReflectionTypeLoadException when e.Message.Contains(nameof(IUsesLogger.UseLogger), StringComparison.Ordinal) =>
                    $"to log, it must reference version {typeof(ILogger).Assembly.GetName().Version?.Major} of "
                    + "Microsoft.Extensions.Logging.Abstractions.",
                ReflectionTypeLoadException { LoaderExceptions: [{ } first, ..] } => first.Message,
                _ => e.GetBaseException().Message,
            };
            throw new InputException($"The plugin {path} cannot be loaded: {cause.Trim()} Rebuild it or remove it.", e);
        }
    }

    private static void RequireKnownContract(Assembly plugin)
    {
        AssemblyName ours = typeof(PluginFactory).Assembly.GetName();
        if (Array.Find(plugin.GetReferencedAssemblies(), a => a.Name == ours.Name)?.Version is { } needed
            && needed > ours.Version)
        {
            throw new InvalidOperationException(
                $"it was built for cfltrack {needed.ToString(3)}, and this is {ours.Version?.ToString(3)}.");
        }
    }

    private static PluginFactory Create(Type type)
    {
        var factory = (PluginFactory)Activator.CreateInstance(type, nonPublic: true)!;
        (factory as IUsesLogger)?.UseLogger(new PluginLogger(factory.Name));
        return ValidName().IsMatch(factory.Name)
            ? factory
            : throw new InvalidOperationException(
                $"the name \"{factory.Name}\" may only have lower-case letters, digits and dashes.");
    }

    [GeneratedRegex(@"^[a-z0-9][a-z0-9-]{0,63}\z")]
    private static partial Regex ValidName();
}
