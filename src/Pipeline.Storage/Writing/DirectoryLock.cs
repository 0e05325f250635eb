using Pipeline.Abstractions;
using Pipeline.Storage.Databases;

namespace Pipeline.Storage.Writing;

/// <summary>Keeps a second worker out of a data directory. The system releases it however the process ends.</summary>
internal sealed class DirectoryLock(string directory) : IDisposable
{
    // EWOULDBLOCK on Linux and on macOS, and Windows' sharing violation.
    private static readonly int HeldByAnother =
        OperatingSystem.IsWindows() ? unchecked((int)0x80070020) : OperatingSystem.IsLinux() ? 11 : 35;

    private readonly string _path = Path.Combine(directory, "worker.lock");
    private FileStream? _file;

    /// <exception cref="InputException">Another worker has it, or the directory's name is a file's.</exception>
    /// <exception cref="StoreUnavailableException">The disk does not allow it just now.</exception>
    public void Hold()
    {
        if (_file is not null && File.Exists(_path))
        {
            return;
        }

        Dispose();
        if (File.Exists(directory))
        {
            throw new InputException($"dataDirectory: {directory} is a file. Name a folder.");
        }

        try
        {
            Directory.CreateDirectory(directory);

            // Read access is enough for the lock, and works on a read-only disk.
            _file = new FileStream(
                _path, File.Exists(_path) ? FileMode.Open : FileMode.OpenOrCreate, FileAccess.Read, FileShare.None);
        }
        catch (IOException e) when (e.HResult == HeldByAnother)
        {
            throw new InputException(
                $"dataDirectory: another worker is using {directory}. Stop it, or give this one a folder of its own.");
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new StoreUnavailableException($"Cannot write to {directory}: {e.Message}", e);
        }
    }

    public void Dispose()
    {
        _file?.Dispose();
        _file = null;
    }
}
