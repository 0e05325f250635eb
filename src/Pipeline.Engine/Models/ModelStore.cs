namespace Pipeline.Engine.Models;

/// <summary>The folders in which fetched models are kept. Nothing here downloads.</summary>
/// <param name="Folders">In the order in which they are searched. Downloads go to the first.</param>
internal sealed record ModelStore(IReadOnlyList<string> Folders)
{
    public const string FolderVariable = "CFLTRACK_MODELS";

    /// <summary>A service cannot see home folders, so what root fetches goes where every user can read it.</summary>
    public static ModelStore FromEnvironment()
    {
        if (Environment.GetEnvironmentVariable(FolderVariable) is { Length: > 0 } chosen)
        {
            return new ModelStore([Path.GetFullPath(chosen)]);
        }

        string shared = OperatingSystem.IsWindows()
            ? Environment.GetFolderPath(Environment.SpecialFolder.CommonApplicationData)
            : "/usr/local/share";
        string own = Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify);
        string[] roots = Environment.IsPrivilegedProcess ? [shared, own] : [own, shared];
        return new ModelStore([.. roots.Where(Path.IsPathRooted).Select(root => Path.Combine(root, "cfltrack", "models"))]);
    }

    /// <summary>The model's file or folder, or null when it has not been fetched.</summary>
    public string? Find(KnownModel model) => Folders
        .Where(folder => model.Files.All(file => File.Exists(model.PathIn(folder, file))))
        .Select(model.PathIn)
        .FirstOrDefault();
}
