using System.Globalization;

namespace Pipeline.Engine.Video.Ffmpeg;

/// <summary>What Linux has received for a process, and the process has not read.</summary>
internal static class SocketBacklog
{
    private const int QueuesColumn = 4, InodeColumn = 9;

    private static readonly string[] Tables = ["tcp", "tcp6"];

    /// <summary>The bytes that wait on its TCP connections; 0 where the system does not say.</summary>
    public static long Of(int processId)
    {
        try
        {
            HashSet<string?> open = [.. new DirectoryInfo($"/proc/{processId}/fd").GetFiles().Select(file => file.LinkTarget)];
            return Tables.Select(table => $"/proc/{processId}/net/{table}")
                .Where(File.Exists)
                .SelectMany(table => File.ReadLines(table).Skip(1))
                .Select(row => row.Split(' ', StringSplitOptions.RemoveEmptyEntries))
                .Where(row => row.Length > InodeColumn && open.Contains($"socket:[{row[InodeColumn]}]"))
                .Sum(row => long.Parse(row[QueuesColumn].Split(':')[^1], NumberStyles.HexNumber, CultureInfo.InvariantCulture));
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return 0;
        }
    }
}
