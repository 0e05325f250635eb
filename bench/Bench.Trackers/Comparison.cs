using System.Diagnostics;
using System.Runtime.Intrinsics;
using Pipeline.Abstractions;
using Pipeline.Engine.Batch;
using Pipeline.Evaluation.DataSets;
using Pipeline.Evaluation.Runs;
using Pipeline.Text;

namespace Bench.Trackers;

/// <summary>One tracker's line of the table. Only ours have the last three.</summary>
internal sealed record TrackerResult(
    string Name, double Precision, double Auc, double Fps,
    double? PaperPrecision = null, double? NarrowFps = null, double? Bytes = null);

/// <summary>Accuracy and speed on otb, ours beside OpenCV's and scored alike.</summary>
internal sealed class Comparison(TrackerSet trackers)
{
    public const string SpeedsCommand = "speeds";

    private readonly DataSet _otb = TrackerSet.Load("otb");

    public void Run(bool withOpenCv, string plot)
    {
        // OpenCV goes first, so that a missing one is reported at once.
        TrackerResult[] peers = withOpenCv ? [OpenCv("MOSSE"), OpenCv("KCF"), OpenCv("CSRT")] : [];
        Console.Error.WriteLine("Running our trackers.");
        var otb = TargetEvaluation.Run(_otb.Targets, trackers.Entrants, new RunContext());
        var paper = TargetEvaluation.Run(TrackerSet.Load("paper").Targets, trackers.Entrants, new RunContext(), warmUp: false);
        double[]? narrow = Vector512.IsHardwareAccelerated ? SpeedsWithoutAvx512() : null;
        double[] bytes = TrackerSet.WithFrames(_otb.Targets[0].Video, frames => trackers.Entrants
            .Select(entrant => BytesPerFrame(entrant, [.. frames.Select(f => f.Frame)], _otb.Targets[0].Truth)).ToArray());
        TrackerResult[] all =
        [
            .. otb.Select((own, i) =>
                new TrackerResult(own.Name, own.Precision, own.Auc, own.Fps, paper[i].Precision, narrow?[i], bytes[i])),
            .. peers.Reverse(),
        ];

        Print(all, mosse: peers.FirstOrDefault(), csrt: peers.LastOrDefault());
        File.WriteAllText(plot, SpeedPlot.ToSvg(all));
        Console.Error.WriteLine($"Wrote {plot}.");
    }

    /// <summary>The other end of <see cref="SpeedsWithoutAvx512"/>.</summary>
    public void PrintSpeeds()
    {
        if (Vector512.IsHardwareAccelerated)
        {
            throw new InputException("AVX-512 is still on.");
        }

        foreach (TargetResult result in TargetEvaluation.Run(_otb.Targets, trackers.Entrants, new RunContext()))
        {
            Console.WriteLine(result.Fps);
        }
    }

    private static void Print(TrackerResult[] all, TrackerResult? mosse, TrackerResult? csrt)
    {
        Console.WriteLine(
            "| Tracker | otb precision | otb AUC | paper precision | fps | over CSRT | over OpenCV MOSSE | bytes a frame |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|--:|");
        foreach (TrackerResult row in all)
        {
            string Speed(double? unit, string format) => unit is null ? ""
                : $"{(row.Fps / unit)?.ToString(format, null)}{(row.NarrowFps / unit)?.ToString($" ({format})", null)}";
            Console.WriteLine($"| {row.Name} | {row.Precision:0.000} | {row.Auc:0.000} | {row.PaperPrecision:0.000} "
                + $"| {Speed(1, "#,0")} | {Speed(csrt?.Fps, "0.0x")} | {Speed(mosse?.Fps, "0.00x")} | {row.Bytes:0.##} |");
        }

        Console.WriteLine(all[0].NarrowFps is null ? "\nThis processor has no AVX-512." : "\nIn brackets: with AVX-512 off.");
    }

    private static double BytesPerFrame(NamedTracker entrant, Frame[] frames, GroundTruth truth)
    {
        Box box = truth[truth.FirstLabeled]!.Value;
        ITracker tracker = entrant.Tracker.Factory.Start(entrant.Tracker.Options, frames[truth.FirstLabeled], box);
        long before = GC.GetAllocatedBytesForCurrentThread();
        foreach (ref Frame frame in frames.AsSpan(truth.FirstLabeled + 1))
        {
            box = tracker.Locate(frame, box).Box;
            tracker.Learn(frame, box);
        }

        return (double)(GC.GetAllocatedBytesForCurrentThread() - before) / (frames.Length - truth.FirstLabeled - 1);
    }

    private double[] SpeedsWithoutAvx512()
    {
        Console.Error.WriteLine("Running our trackers with AVX-512 off.");
        var start = new ProcessStartInfo(Environment.ProcessPath!, [SpeedsCommand, trackers.Plugins]);
        start.Environment["DOTNET_EnableAVX512"] = "0";
        return Subprocess.Numbers(start, "It was to run with DOTNET_EnableAVX512=0.");
    }

    private TrackerResult OpenCv(string name)
    {
        Console.Error.WriteLine($"Running OpenCV's {name}.");
        DirectoryInfo results = Directory.CreateTempSubdirectory("cfltrack-bench-");
        try
        {
            string script = Path.Combine(AppContext.BaseDirectory, "opencv_trackers.py");
            var start = new ProcessStartInfo(
                Environment.GetEnvironmentVariable("PYTHON") ?? "/usr/bin/python3",
                [script, name.ToLowerInvariant(), TrackerSet.Folder("otb"), results.FullName]);
            double fps = Subprocess.Numbers(start, "Install python3-opencv, or run \"bench/trackers ours\".")[0];
            var result = new TargetResult(name, [.. _otb.Targets.Select(sequence => ReadRun(sequence, results.FullName))]);
            return new TrackerResult($"OpenCV {name}", result.Precision, result.Auc, fps);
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
