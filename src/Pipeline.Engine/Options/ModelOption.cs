using Microsoft.Extensions.Configuration;
using Pipeline.Abstractions;
using Pipeline.Engine.Models;

namespace Pipeline.Engine.Options;

/// <summary>Reads an option that is marked with <see cref="ModelPathAttribute"/>.</summary>
internal static class ModelOption
{
    public const string Key = "model";

    public static bool IsKey(IConfigurationSection key) => key.Key.Equals(Key, StringComparison.OrdinalIgnoreCase);

    /// <summary>The full path for what a user wrote: a path that exists, or else a known model's name.</summary>
    /// <param name="isFolder">Whether a folder is wanted rather than a file.</param>
    /// <exception cref="InputException">It is neither, or the model has not been fetched.</exception>
    public static string Resolve(string written, bool isFolder, string baseDirectory)
    {
        string full = written.Contains('\0', StringComparison.Ordinal) ? written : Path.GetFullPath(written, baseDirectory);
        if (isFolder ? Directory.Exists(full) : File.Exists(full))
        {
            return full;
        }

        if (KnownModel.Find(written) is not { } model || model.IsFolder != isFolder)
        {
            string[] names = [.. KnownModel.All.Where(known => known.IsFolder == isFolder).Select(known => known.Name)];
            string advice = Spelling.Nearest(Path.GetFileNameWithoutExtension(written), names) is { } nearest
                ? $"Did you mean \"{nearest}\"?"
                : $"Check the path, or name a model: {string.Join(", ", names)}.";
            throw new InputException($"there is no {(isFolder ? "folder" : "file")} {full}. {advice}");
        }

        var store = ModelStore.FromEnvironment();
        return store.Find(model) ?? throw new InputException(
            $"{model.Name} has not been fetched: it is not in {string.Join(" or ", store.Folders)}. "
            + $"Run \"cfltrack models get {model.Name}\", with sudo if a systemd service is to use it.");
    }
}
