namespace Pipeline.Storage.Background;

/// <summary>Replaces a small file so that a kill or a power cut leaves the old content or the new.</summary>
internal static class AtomicFile
{
    public static void Write(string path, ReadOnlySpan<byte> content)
    {
        string draft = $"{path}.new";
        using (FileStream file = File.Create(draft))
        {
            file.Write(content);
            file.Flush(flushToDisk: true);
        }

        File.Move(draft, path, overwrite: true);
    }
}
