using Pipeline.Engine.Batch;
using Pipeline.Web.Editing;

namespace Pipeline.Host.Editing;

/// <summary>Replaces the config file in one step, so that a reader or a power cut finds either the old or the new one.</summary>
internal sealed class ConfigFile(string path)
{
    private const string DraftPrefix = ".cfltrack-save-";
    private const UnixFileMode AnyWrite = UnixFileMode.UserWrite | UnixFileMode.GroupWrite | UnixFileMode.OtherWrite;

    private const string OwnerProblem =
        "The config file belongs to another user or group, and a save could not keep that. Give it to the worker's user.";

    private static readonly TimeSpan AbandonedAfter = TimeSpan.FromMinutes(1);

    /// <summary>Called after the last look at the file and before it is replaced, where a test can get in between.</summary>
    public Action? BeforeReplacing { get; init; }

    /// <summary>Why the file cannot be replaced, or null. It writes nothing to find out.</summary>
    public string? ReadOnlyReason()
    {
        string target = RealPath.Of(path);
        string folder = Path.GetDirectoryName(target)!;

        // The kubelet keeps a volume's files in a folder named like ..2026_03_14_09_26_53.1234, and replaces it at will.
        if (Path.GetFileName(folder).StartsWith("..", StringComparison.Ordinal))
        {
            return "The config file comes from a Kubernetes ConfigMap or Secret. Change it there.";
        }

        // Root could write it all the same, but whoever took the permission away meant it.
        if (OperatingSystem.IsWindows() ? new FileInfo(target).IsReadOnly : (File.GetUnixFileMode(target) & AnyWrite) == 0)
        {
            return "The config file is read-only.";
        }

        return !OperatingSystem.IsLinux() ? null
            : LinuxFiles.WriteError(target) == LinuxFiles.ReadOnlyFileSystem ? "The config file is on a read-only file system."
            : LinuxFiles.IsMountPoint(target) ? "The config file is mounted alone, so it cannot be replaced. Mount its folder."
            : LinuxFiles.WriteError(target) != 0 ? "The worker's user may not write the config file."
            : LinuxFiles.WriteError(folder) != 0 ? "The worker's user may not write in the config file's folder."
            : LinuxFiles.CanKeepOwner(target) ? null
            : OwnerProblem;
    }

    /// <summary>Writes the file that a symbolic link leads to, with the same mode and owner.</summary>
    /// <param name="expected">What the file must still hold.</param>
    /// <exception cref="EditRefusedException">It holds something else, or its owner cannot be kept.</exception>
    public void Replace(byte[] expected, byte[] content)
    {
        string target = RealPath.Of(path);
        string folder = Path.GetDirectoryName(target)!;
        string draft = Path.Combine(folder, $"{DraftPrefix}{Guid.NewGuid():N}");
        RemoveAbandonedDrafts(folder);
        try
        {
            WriteDraft(draft, target, content);
            if (!Holds(path, expected) || RealPath.Of(path) != target)
            {
                throw Refusals.Conflict();
            }

            BeforeReplacing?.Invoke();

            // An exchange keeps the file that was replaced, so that even an edit of the last instant is seen and put back.
            if (!OperatingSystem.IsLinux() || !LinuxFiles.TryExchange(draft, target))
            {
                File.Move(draft, target, overwrite: true);
            }
            else if (!Holds(draft, expected))
            {
                File.Move(draft, target, overwrite: true);
                throw Refusals.Conflict();
            }
        }
        finally
        {
            File.Delete(draft);
            if (OperatingSystem.IsLinux())
            {
                LinuxFiles.SyncFolder(folder);
            }
        }
    }

    private static void WriteDraft(string draft, string target, byte[] content)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write, BufferSize = 0 };
        if (!OperatingSystem.IsWindows())
        {
            // It holds passwords, so nobody else may open it before it has the file's own mode.
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        using var file = new FileStream(draft, options);
        file.Write(content);
        if (OperatingSystem.IsLinux() && !LinuxFiles.CopyOwnership(target, file.SafeFileHandle))
        {
            throw new EditRefusedException(EditRefusal.ReadOnly, OwnerProblem);
        }

        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(file.SafeFileHandle, File.GetUnixFileMode(target));
        }

        file.Flush(flushToDisk: true);
    }

    // A file that cannot be read just now is in someone else's hands.
    private static bool Holds(string file, byte[] expected)
    {
        try
        {
            return File.ReadAllBytes(file).AsSpan().SequenceEqual(expected);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    // Left by a worker that was killed while it saved.
    private static void RemoveAbandonedDrafts(string folder)
    {
        foreach (FileInfo draft in new DirectoryInfo(folder).GetFiles($"{DraftPrefix}*"))
        {
            if (DateTime.UtcNow - draft.LastWriteTimeUtc > AbandonedAfter)
            {
                draft.Delete();
            }
        }
    }
}
