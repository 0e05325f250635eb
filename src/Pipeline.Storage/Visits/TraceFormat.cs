using Pipeline.Abstractions;
using Pipeline.Engine.Visits;

namespace Pipeline.Storage.Visits;

/// <summary>A trace as it is stored, at about 18 bytes a point. The database's version covers this format.</summary>
internal static class TraceFormat
{
    /// <summary>Leaves out boxes that are not finite, which JSON could not show.</summary>
    public static byte[] Write(VisitTrace trace)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write7BitEncodedInt(trace.Width);
        writer.Write7BitEncodedInt(trace.Height);
        writer.Write(trace.Score ?? double.NaN);
        long before = 0;
        foreach (var (time, box) in trace.Path.Where(point => float.IsFinite(point.Box.Right + point.Box.Bottom)))
        {
            writer.Write7BitEncodedInt64(time - before);
            writer.Write(box.X);
            writer.Write(box.Y);
            writer.Write(box.Width);
            writer.Write(box.Height);
            before = time;
        }

        return bytes.ToArray();
    }

    public static VisitTrace Read(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        int width = reader.Read7BitEncodedInt();
        int height = reader.Read7BitEncodedInt();
        double score = reader.ReadDouble();
        List<PathPoint> path = [];
        for (long time = 0; reader.BaseStream.Position < bytes.Length;)
        {
            time += reader.Read7BitEncodedInt64();
            path.Add(new(time, new Box(reader.ReadSingle(), reader.ReadSingle(), reader.ReadSingle(), reader.ReadSingle())));
        }

        return new VisitTrace(width, height, path, double.IsFinite(score) ? score : null);
    }
}
