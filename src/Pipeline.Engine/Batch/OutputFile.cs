using Pipeline.Abstractions;

namespace Pipeline.Engine.Batch;

/// <summary>
/// A file that is written under another name and renamed when it is complete, so that a failed run leaves an older one as it was.
/// Devices and named pipes are written in place.
/// </summary>
internal sealed class OutputFile : IDisposable
{
    private readonly string _target;

    /// <summary>Creates missing folders and checks that the file can be written, before any work is done.</summary>
    /// <exception cref="InputException">It cannot be written.</exception>
    public OutputFile(string path)
    {
        if (Directory.Exists(path) || Path.GetFileName(path).Length == 0)
        {
            throw new InputException($"\"{path}\" is not the name of a file. Name one to write, not a folder.");
        }

        try
        {
            _target = IsDevice(Path.GetFullPath(path)) ? Path.GetFullPath(path) : RealPath.Of(path);
            WorkingPath = IsDevice(_target) || IsPipe(_target) ? _target : CreateBeside(_target);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw CannotWrite(path, error);
        }
    }

    /// <summary>Where to write until <see cref="Commit"/>. It has the final name's extension.</summary>
    public string WorkingPath { get; }

    private bool IsInPlace => WorkingPath == _target;

    public static void Write(string path, string text)
    {
        using var file = new OutputFile(path);
        File.WriteAllText(file.WorkingPath, text);
        file.Commit();
    }

    /// <summary>Creates a folder and checks that files can be made in it.</summary>
    /// <exception cref="InputException">They cannot.</exception>
    public static void PrepareFolder(string folder)
    {
        try
        {
            File.Delete(CreateBeside(Path.Combine(Path.GetFullPath(folder), "probe")));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw CannotWrite(folder, error);
        }
    }

    /// <summary>Opens <see cref="WorkingPath"/>. Appending spares what a device such as /dev/stdout already leads to.</summary>
    public Stream Open() => new FileStream(WorkingPath, FileMode.Append, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);

    /// <summary>Gives the finished file its name.</summary>
    public void Commit()
    {
        if (IsInPlace)
        {
            return;
        }

        if (!OperatingSystem.IsWindows() && File.Exists(_target))
        {
            File.SetUnixFileMode(WorkingPath, File.GetUnixFileMode(_target));
        }

        File.Move(WorkingPath, _target, overwrite: true);
    }

    /// <summary>Keeps an unfinished file without replacing any other, and returns the name that it got.</summary>
    public string KeepPartial()
    {
        string name = _target;
        for (int n = 1; !IsInPlace && Path.Exists(name); n++)
        {
            name = Path.ChangeExtension(_target, $"partial{(n > 1 ? n : "")}{Path.GetExtension(_target)}");
        }

        if (!IsInPlace)
        {
            File.Move(WorkingPath, name);
        }

        return name;
    }

    public void Dispose()
    {
        if (!IsInPlace && File.Exists(WorkingPath))
        {
            File.Delete(WorkingPath);
        }
    }

    private static bool IsDevice(string path) =>
        (path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal))
        || path.StartsWith("/proc/", StringComparison.Ordinal);

    // Opening for both directions neither waits for a pipe's reader nor changes a file, and fails on a write-protected one.
    private static bool IsPipe(string path)
    {
        using FileStream? existing = File.Exists(path)
            ? new(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite)
            : null;
        return existing is { CanSeek: false };
    }

    private static string CreateBeside(string target)
    {
        string folder = Directory.CreateDirectory(Path.GetDirectoryName(target)!).FullName;
        string path = Path.Combine(folder, $".cfltrack-{Guid.NewGuid():N}{Path.GetExtension(target)}");
        new FileStream(path, FileMode.CreateNew).Dispose();
        return path;
    }

    private static InputException CannotWrite(string path, Exception error)
    {
        string cause = error switch
        {
            UnauthorizedAccessException => "permission denied",
            DirectoryNotFoundException or ArgumentException => "its folder cannot be made",
            _ => error.Message.Split(" : ")[0].TrimEnd('.'),
        };
        return new InputException($"\"{path}\" cannot be written: {cause}. Choose another place.", error);
    }
}
