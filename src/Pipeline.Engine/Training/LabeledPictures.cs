using System.Numerics;
using System.Text;
using Pipeline.Abstractions;
using Pipeline.Engine.Imaging;
using Pipeline.Text;
using Plane = Pipeline.Abstractions.Plane;

namespace Pipeline.Engine.Training;

/// <summary>A point in a picture's pixels, with the second point that gives its size and direction if there is one.</summary>
internal sealed record LabeledPoint(int Line, Vector2 At, Vector2? Other);

internal sealed record LabeledPicture(string Path, IReadOnlyList<LabeledPoint> Points);

/// <summary>The pictures that a file of points names. Their pixels are read when asked for, and not kept.</summary>
internal sealed record LabeledPictures(string Path, IReadOnlyList<LabeledPicture> Pictures)
{
    public IEnumerable<LabeledPoint> Points => Pictures.SelectMany(picture => picture.Points);

    public bool HasPairs => Pictures[0].Points[0].Other is not null;

    /// <exception cref="InputException">The file is wrong or has no point, or a picture is missing.</exception>
    public static LabeledPictures Load(string path, Action<string> warn)
    {
        IReadOnlyList<PointRow> rows = PointFile.Read(path);
        if (rows.All(row => row.Point is null))
        {
            throw new InputException($"{path}: there is no labelled point. Add rows of image,x,y below the header.");
        }

        if (rows.Where(row => row.Point is null).ToList() is [var first, ..] skipped)
        {
            warn($"{path}: rows without a point are left out: {skipped.Count}, the first on line {first.Line}.");
        }

        if (rows.FirstOrDefault(row => (row.Other - row.Point)?.Length() is < 1 or > 1e5f) is { } stuck)
        {
            throw Error(path, stuck.Line, "the two points must be 1 to 100000 pixels apart. Check other_x and other_y.");
        }

        return new LabeledPictures(path, [.. rows.Where(row => row.Point is not null)
            .GroupBy(row => Locate(path, row), row => new LabeledPoint(row.Line, row.Point!.Value, row.Other))
            .Select(points => new LabeledPicture(points.Key, [.. points]))]);
    }

    /// <exception cref="InputException">The picture cannot be read, or one of its points is outside it.</exception>
    public Plane Read(LabeledPicture picture)
    {
        Plane luma = StillPicture.LoadGrey(picture.Path).Luma;
        var size = new Vector2(luma.Width, luma.Height);
        return picture.Points.FirstOrDefault(point => Vector2.Clamp(point.At, Vector2.Zero, size) != point.At) is { } outside
            ? throw Error(Path, outside.Line, FormattableString.Invariant(
                $"the point {outside.At.X},{outside.At.Y} is outside its picture of {luma.Width}x{luma.Height}. Check the row."))
            : luma;
    }

    private static InputException Error(string path, int line, string cause) => new($"{path}, line {line}: {cause}");

    // A file that was made on Windows has backslashes.
    private static string Locate(string labels, PointRow row)
    {
        string folder = System.IO.Path.GetDirectoryName(System.IO.Path.GetFullPath(labels))!;
        string shown = string.Concat(row.Image.Take(200).Where(c => !char.IsControl(c)));
        return new[] { row.Image, row.Image.Replace('\\', '/') }
            .Select(name => System.IO.Path.GetFullPath(name, folder)).FirstOrDefault(File.Exists)
            ?? throw Error(labels, row.Line, $"there is no picture \"{shown}\". Paths are relative to {folder}."
                + (Ascii.IsValid(shown) ? "" : " If it is there, its accents are encoded another way: give it a plain name."));
    }
}
