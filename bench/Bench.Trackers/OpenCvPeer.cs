using System.Diagnostics;
using Pipeline.Abstractions;
using Pipeline.Evaluation.DataSets;
using Pipeline.Evaluation.Runs;
using Pipeline.Text;

namespace Bench.Trackers;

/// <summary>Runs one of OpenCV's trackers through Python, and scores its boxes as ours are scored.</summary>
internal static class OpenCvPeer
{
    public static SetScore Run(string name, string set)
    {
        Console.Error.WriteLine($"Running OpenCV's {name} on {set}.");
        DirectoryInfo results = Directory.CreateTempSubdirectory("cfltrack-bench-");
        try
        {
            string script = Path.Combine(AppContext.BaseDirectory, "opencv_trackers.py");
            var start = new ProcessStartInfo(
                Environment.GetEnvironmentVariable("PYTHON") ?? "/usr/bin/python3",
                [script, name.ToLowerInvariant(), TrackerSet.Folder(set), results.FullName]);
            double fps = Subprocess.Numbers(start, "Install python3-opencv, or run \"bench/trackers ours\".")[0];
            var result = new TargetResult(name, [.. TrackerSet.Load(set).Targets.Select(one => ReadRun(one, results.FullName))]);
            return new SetScore(result.Precision, result.Auc, fps, result.Runs.Count);
        }
        finally
        {
            results.Delete(recursive: true);
        }
    }

    private static TargetRun ReadRun(TargetSequence sequence, string folder)
    {
        var rows = NumberTable.Read(Path.Combine(folder, sequence.Name + ".txt"));
        Box origin = sequence.Truth.ToFile(default);
        Box Row(int i) => new((float)rows[i][0] - origin.X, (float)rows[i][1] - origin.Y, (float)rows[i][2], (float)rows[i][3]);
        return new TargetRun(sequence, [.. Enumerable.Range(0, rows.Count).Select(Row)], default);
    }
}
