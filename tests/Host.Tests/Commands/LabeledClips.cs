using System.Globalization;

namespace Host.Tests.Commands;

/// <summary>
/// A short generated video of two objects, laid out once as a single-target set and once as a MOTChallenge set.
/// </summary>
public sealed class LabeledClips : IDisposable
{
    public const int Frames = 30;

    private readonly ScratchFolder _folder = new();

    public LabeledClips()
    {
        _folder.Write("single/walk/groundtruth_rect.txt", Rows(i => $"{OneBased(Objects(i)[0])}"));
        _folder.Write(
            "many/walk/gt/gt.txt", Rows(i => $"{i + 1},1,{OneBased(Objects(i)[0])},1\n{i + 1},2,{OneBased(Objects(i)[1])},1"));
        Detections = _folder.Write(
            "many/walk/det/det.txt", Rows(i => string.Join('\n', Objects(i).Select(box => $"{i + 1},-1,{OneBased(box)},0.99"))));
        Video = new TestScene().WriteVideo(_folder["single/walk/video.mp4"], Frames, Objects);
        File.Copy(Video, _folder["many/walk/video.mp4"]);

        static string Rows(Func<int, string> row) => string.Join('\n', Enumerable.Range(0, Frames).Select(row));
    }

    public static string FirstBox => Objects(0)[0].ToString();

    public string Video { get; }

    public string Detections { get; }

    public string OneTarget => _folder["single"];

    public string ManyTargets => _folder["many"];

    public static Box[] Objects(int frame) => [new(40 + 2 * frame, 30 + frame, 44, 56), new(250 - 2 * frame, 150, 40, 60)];

    public static Box OneBased(Box box) => box with { X = box.X + 1, Y = box.Y + 1 };

    public static float[][] Numbers(string text) => [.. text.Split('\n', StringSplitOptions.RemoveEmptyEntries)
        .Select(line => line.Split(',').Select(cell => float.Parse(cell, CultureInfo.InvariantCulture)).ToArray())];

    /// <summary>Bad input gives exit code 2, one line that names the cause, and no results.</summary>
    public static void AssertRefused(string cause, ProcessResult result)
    {
        Assert.Contains(
            cause, Assert.Single(result.Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries)), StringComparison.Ordinal);
        Assert.Equal((2, ""), (result.ExitCode, result.Output));
    }

    public void Dispose() => _folder.Dispose();
}
