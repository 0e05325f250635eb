using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Pipeline.Host.Editing;

/// <summary>What .NET has no call for: owners, access control lists, exchanging two files and syncing a folder.</summary>
internal static partial class LinuxFiles
{
    public const int ReadOnlyFileSystem = 30;

    private const int WorkingDirectory = -100;
    private const string AccessList = "system.posix_acl_access";

    /// <returns>0 if this process may write there, and otherwise the error number.</returns>
    public static int WriteError(string path)
    {
        const int MayWrite = 2;
        return Access(path, MayWrite) == 0 ? 0 : Marshal.GetLastPInvokeError();
    }

    /// <summary>Whether a file that this process makes can be given this one's owner.</summary>
    public static bool CanKeepOwner(string path) => GetEffectiveUser() is var user && (user == 0 || user == OwnerOf(path).User);

    public static bool IsMountPoint(string path)
    {
        const string Mounts = "/proc/self/mountinfo";
        string escaped = path.Replace("\\", "\\134", StringComparison.Ordinal).Replace(" ", "\\040", StringComparison.Ordinal);
        return File.Exists(Mounts) && File.ReadLines(Mounts).Any(mount => mount.Split(' ').ElementAtOrDefault(4) == escaped);
    }

    /// <summary>Gives an open file the owner, the group and the access control list of another.</summary>
    /// <returns>Whether that was allowed.</returns>
    public static bool CopyOwnership(string from, SafeFileHandle to)
    {
        var (user, group) = OwnerOf(from);
        byte[] list = new byte[64 << 10];
        nint length = GetAttribute(from, AccessList, list, (nuint)list.Length);
        if (length <= 0)
        {
            // The folder may have handed one down.
            _ = RemoveAttribute(to, AccessList);
        }

        return ChangeOwner(to, user, group) == 0 && (length <= 0 || SetAttribute(to, AccessList, list, (nuint)length, 0) == 0);
    }

    /// <returns>False if nothing happened, as on a file system that cannot do this.</returns>
    public static bool TryExchange(string first, string second)
    {
        const uint Exchange = 2;
        try
        {
            return Rename(WorkingDirectory, first, WorkingDirectory, second, Exchange) == 0;
        }
        catch (EntryPointNotFoundException)
        {
            // musl before 1.2.6.
            return false;
        }
    }

    /// <summary>Makes a rename in the folder last through a power cut, where the file system can.</summary>
    public static void SyncFolder(string path)
    {
        const int ReadAndCloseOnExec = 0x80000;
        int descriptor = Open(path, ReadAndCloseOnExec);
        if (descriptor >= 0)
        {
            using var folder = new SafeFileHandle(descriptor, ownsHandle: true);
            _ = Sync(folder);
        }
    }

    // Unlike stat, statx has one layout on every processor.
    private static (uint User, uint Group) OwnerOf(string path)
    {
        const uint UserAndGroup = 0x8 | 0x10;
        byte[] status = new byte[256];
        return Status(WorkingDirectory, path, 0, UserAndGroup, status) == 0
            ? (BitConverter.ToUInt32(status, 20), BitConverter.ToUInt32(status, 24))
            : throw new IOException(Marshal.GetLastPInvokeErrorMessage());
    }

    [LibraryImport("libc", EntryPoint = "access", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Access(string path, int mode);

    [LibraryImport("libc", EntryPoint = "geteuid")]
    private static partial uint GetEffectiveUser();

    [LibraryImport("libc", EntryPoint = "statx", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Status(int folder, string path, int flags, uint mask, [Out] byte[] status);

    [LibraryImport("libc", EntryPoint = "fchown")]
    private static partial int ChangeOwner(SafeFileHandle file, uint user, uint group);

    [LibraryImport("libc", EntryPoint = "getxattr", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint GetAttribute(string path, string name, [Out] byte[] value, nuint size);

    [LibraryImport("libc", EntryPoint = "fsetxattr", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetAttribute(SafeFileHandle file, string name, [In] byte[] value, nuint size, int flags);

    [LibraryImport("libc", EntryPoint = "fremovexattr", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int RemoveAttribute(SafeFileHandle file, string name);

    [LibraryImport("libc", EntryPoint = "renameat2", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Rename(int oldFolder, string oldPath, int newFolder, string newPath, uint flags);

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "fsync")]
    private static partial int Sync(SafeFileHandle file);
}
