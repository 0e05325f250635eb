using System.Security.Cryptography;

namespace Pipeline.Host.Demo;

/// <summary>Writes the demo's videos, labels and config. Files that exist are kept, so edits to the config survive.</summary>
internal static class DemoFiles
{
    private const int Fps = 15;

    // The SHA-256 of each demo.yaml that earlier versions wrote. Add the present one here before changing it.
    private static readonly string[] EarlierConfigs =
    [
        "137e818cbd7bcaaa82993b8fab7ffcc30afb5f943edae870aa108e6e2bc86ce3",
        "c5cfaa366e4f7e3ea22453211792a5497c71f7ead8ad7ac5095418f82db441df",
    ];

    /// <returns>The path of the config file.</returns>
    public static string Ensure(string folder, TextWriter messages)
    {
        Directory.CreateDirectory(folder);
        foreach (var (name,
            scene) in new[] { ("plaza", Scenes.Plaza), ("street", Scenes.Street), ("warehouse", Scenes.Warehouse) })
        {
            WriteIfMissing(Path.Combine(folder, name + ".mp4"), path =>
            {
                messages.WriteLine($"Drawing the {name} scene");
                scene.WriteVideo(path, Fps);
            });
        }

        WriteIfMissing(
            Path.Combine(folder, "warehouse-labels.txt"), path => File.WriteAllLines(path, Scenes.Warehouse.Labels(Fps)));
        return EnsureConfig(Path.Combine(folder, "cfltrack.yaml"));
    }

    /// <summary>An earlier version's config that nobody has edited is replaced, so that the demo shows what is new.</summary>
    public static string EnsureConfig(string target)
    {
        if (File.Exists(target) && EarlierConfigs.Contains(Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(target)))))
        {
            File.Delete(target);
        }

        return WriteIfMissing(target, path =>
        {
            using Stream config = typeof(DemoFiles).Assembly.GetManifestResourceStream("demo.yaml")!;
            using FileStream file = File.Create(path);
            config.CopyTo(file);
        });
    }

    // Under another name first, so that an interrupted run leaves nothing that looks finished.
    private static string WriteIfMissing(string path, Action<string> write)
    {
        if (!File.Exists(path))
        {
            string draft = Path.Combine(Path.GetDirectoryName(path)!, $".{Environment.ProcessId}-{Path.GetFileName(path)}");
            try
            {
                write(draft);
                File.Move(draft, path, overwrite: true);
            }
            finally
            {
                File.Delete(draft);
            }
        }

        return path;
    }
}
