using Pipeline.Abstractions;
using Pipeline.Engine.Video;
using Pipeline.Evaluation.DataSets;
using Pipeline.Testing;

namespace Bench.Worker.Detection;

/// <summary>The nine videos mirrored, reversed, thinned and detected late, to show how much of a score is luck.</summary>
internal static class DisturbedCopies
{
    public static void Run()
    {
        Console.WriteLine("| Videos | HOTA / MOTA / IDF1 | Model inputs for each frame |\n|---|--:|--:|");
        Print("Mirrored", Score("hflip", (row, width, _) => [row[0], row[1], width + 2 - row[2] - row[4], .. row[3..]]));
        Print("Reversed", Score("reverse", (row, _, frames) => [frames + 1 - row[0], .. row[1..]]));
        foreach (int step in (int[])[2, 5, 10])
        {
            Print(
                $"One frame in {step}",
                Score($"framestep={step}",
                    (row, _, _) => (row[0] - 1) % step == 0 ? [(row[0] - 1) / step + 1, .. row[1..]] : null));
        }

        Print("Detections 0.2 s late", ModelScenes.Evaluate("--every", "auto", "--delay", "0.2"));
    }

    private static void Print(string name, List<SceneScore> scores) =>
        Console.WriteLine($"| {name} | {SceneScore.Mean(scores)} | {SceneScore.Mean(scores).Load:0.00} |");

    /// <param name="change">Takes a row of labels, and the video's width and number of frames.</param>
    private static List<SceneScore> Score(string filter, Func<double[], int, long, double[]?> change)
    {
        using var folder = new ScratchFolder();
        return ModelScenes.Evaluate(Copy, "--every", "auto");

        string Copy(string scene)
        {
            using var video = VideoReader.Open(DataSet.Load(RealData.Require(scene)).Scenes[0].Video, CancellationToken.None);
            using PooledFrame first = video.Read() ?? throw new InputException($"{scene} has no frames.");
            long frames = 1;
            for (; video.Read() is { } next; frames++)
            {
                next.Dispose();
            }

            return ModelScenes.Copy(scene, folder[scene], filter, row => change(row, first.Frame.Width, frames));
        }
    }
}
