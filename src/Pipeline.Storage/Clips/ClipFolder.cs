using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using static System.FormattableString;

namespace Pipeline.Storage.Clips;

/// <summary>
/// The layout of <c>clips/</c>, and a list of what is in it: a folder for each camera, and in it a file for each segment,
/// named by its start. One thread changes it, and any may read.
/// </summary>
internal sealed class ClipFolder(string dataDirectory)
{
    private const string Extension = ".segment";

    // A file takes whole blocks of the disk.
    private const long BlockBytes = 4096;

    private readonly Lock _gate = new();
    private readonly Dictionary<string, SortedList<long, long>> _bytesByStart = new(StringComparer.Ordinal);
    private long _bytes;

    public string Root { get; } = Path.Combine(Path.GetFullPath(dataDirectory), "clips");

    public long Bytes => Interlocked.Read(ref _bytes);

    private string VersionFile => Path.Combine(Root, "version");

    /// <summary>Lists what earlier runs have left.</summary>
    /// <exception cref="InvalidDataException">A newer release wrote it.</exception>
    public void Load()
    {
        if (!Directory.Exists(Root))
        {
            return;
        }

        if (File.Exists(VersionFile)
            && int.TryParse(File.ReadAllText(VersionFile), CultureInfo.InvariantCulture, out int version)
            && version > SegmentFile.Version)
        {
            throw new InvalidDataException($"{Root} has version {version}, from a newer cfltrack, and this one reads up to "
                + $"{SegmentFile.Version}. It is left as it is. Run the newer cfltrack, or move that folder away.");
        }

        foreach (DirectoryInfo camera in new DirectoryInfo(Root).EnumerateDirectories().Where(f => f.Name != "lost+found"))
        {
            foreach (FileInfo file in camera.EnumerateFiles("*" + Extension).OrderBy(file => file.Name, StringComparer.Ordinal))
            {
                if (long.TryParse(file.Name[..^Extension.Length], NumberStyles.None, CultureInfo.InvariantCulture, out long start)
                    && PathOf(camera.Name, start) == file.FullName)
                {
                    Note(camera.Name, start, file.Length);
                }
            }
        }
    }

    public bool HasAny(string camera)
    {
        lock (_gate)
        {
            return _bytesByStart.ContainsKey(FolderOf(camera));
        }
    }

    /// <summary>The segments that may hold frames between two times, oldest first.</summary>
    public List<(DateTimeOffset Start, string Path)> Between(string camera, DateTimeOffset from, DateTimeOffset to)
    {
        string folder = FolderOf(camera);
        List<(DateTimeOffset, string)> found = [];
        lock (_gate)
        {
            IList<long> starts = _bytesByStart.GetValueOrDefault(folder)?.Keys ?? [];
            int last = CountUpTo(starts, to.ToUnixTimeMilliseconds());
            for (int i = Math.Max(0, CountUpTo(starts, from.ToUnixTimeMilliseconds()) - 1); i < last; i++)
            {
                found.Add((DateTimeOffset.FromUnixTimeMilliseconds(starts[i]), PathOf(folder, starts[i])));
            }
        }

        return found;
    }

    /// <summary>Adds to a segment's file.</summary>
    /// <exception cref="FileNotFoundException">It is not new, and has been deleted.</exception>
    public void Append(string camera, DateTimeOffset start, bool isNew, Action<BinaryWriter> write)
    {
        string folder = FolderOf(camera);
        string path = PathOf(folder, start.ToUnixTimeMilliseconds());
        if (isNew)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            if (new FileInfo(VersionFile) is not { Exists: true, Length: > 0 })
            {
                File.WriteAllText(VersionFile, Invariant($"{SegmentFile.Version}\n"));
            }
        }

        try
        {
            using var file = new FileStream(
                path, isNew ? FileMode.CreateNew : FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 32 * 1024);
            file.Seek(0, SeekOrigin.End);
            using var writer = new BinaryWriter(file);
            write(writer);
        }
        finally
        {
            // A write that failed may have left a part.
            if (new FileInfo(path) is { Exists: true } written)
            {
                Note(folder, start.ToUnixTimeMilliseconds(), written.Length);
            }
        }
    }

    /// <summary>Deletes the oldest segment of all cameras, if it starts before a time.</summary>
    /// <returns>Whether there was one.</returns>
    public bool DeleteOldest(DateTimeOffset before)
    {
        if (_bytesByStart.Count == 0)
        {
            return false;
        }

        var (folder, segments) = _bytesByStart.MinBy(camera => camera.Value.Keys[0]);
        if (segments.Keys[0] >= before.ToUnixTimeMilliseconds())
        {
            return false;
        }

        string path = PathOf(folder, segments.Keys[0]);
        if (Directory.Exists(Path.GetDirectoryName(path)))
        {
            File.Delete(path);
        }

        lock (_gate)
        {
            Interlocked.Add(ref _bytes, -segments.Values[0]);
            segments.RemoveAt(0);
            if (segments.Count == 0)
            {
                _bytesByStart.Remove(folder);
            }
        }

        return true;
    }

    // A camera's name can be any text. Its letters are for people, and the hash tells names apart on any file system.
    private static string FolderOf(string camera) =>
        string.Concat(camera.Take(32).Select(c => char.IsAsciiLetterOrDigit(c) ? char.ToLowerInvariant(c) : '_'))
        + "-" + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(camera)), 0, 8);

    private static int CountUpTo(IList<long> sorted, long limit)
    {
        int low = 0;
        for (int high = sorted.Count; low < high;)
        {
            int middle = (low + high) / 2;
            if (sorted[middle] <= limit)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }

    private string PathOf(string folder, long start) => Path.Combine(Root, folder, Invariant($"{start:D13}{Extension}"));

    private void Note(string folder, long start, long length)
    {
        long bytes = (length + BlockBytes - 1) / BlockBytes * BlockBytes;
        lock (_gate)
        {
            if (!_bytesByStart.TryGetValue(folder, out SortedList<long, long>? segments))
            {
                _bytesByStart[folder] = segments = [];
            }

            Interlocked.Add(ref _bytes, bytes - segments.GetValueOrDefault(start));
            segments[start] = bytes;
        }
    }
}
