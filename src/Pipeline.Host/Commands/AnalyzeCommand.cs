using System.CommandLine;
using Pipeline.Abstractions;
using Pipeline.Engine.Batch;
using Pipeline.Engine.Plugins;
using Pipeline.Engine.Tracking;
using Pipeline.Host.Commands.Batch;
using Pipeline.Host.Worker;

namespace Pipeline.Host.Commands;

internal static class AnalyzeCommand
{
    private const string Help = """
        Output:
          MOTChallenge rows, frame,id,x,y,w,h,confidence,-1,-1,-1, for each confirmed track in sight.
          Frames and pixels count from 1. A frame's rows never depend on later frames.

        Examples:
          cfltrack analyze yard.mp4 --render tracks.mp4 --out tracks.txt
          cfltrack analyze street.mp4 --model yolox_nano.onnx --classes person,car --every auto
          cfltrack analyze TUD-Campus/img1 --detections TUD-Campus/det/det.txt --tracker kalman
        """;

    public static Command Create()
    {
        Option<string> tracker = TrackCommand.TrackerOption();
        var detections = new Option<string>("--detections")
        {
            HelpName = "FILE",
            Description = "Take detections from a MOTChallenge file, such as det.txt.",
        };
        var command =
            new Command("analyze", "Finds the objects in a video with a detector, and follows them all.") { tracker, detections };
        var video = new VideoArguments(command);
        var plugins = new PluginArguments(command, "tracker", "detector", "tracking");
        var detector = new DetectorArguments(command, plugins, "file with --detections, onnx with --model, else motion");
        Examples.Add(command, Help);
        command.SetAction((parsed, cancellation) => Task.Run(() =>
        {
            PluginCatalog catalog = plugins.LoadCatalog(parsed);
            var settings = new SceneSettings
            {
                Tracker = catalog.Configure<TrackerFactory>(
                    parsed.GetRequiredValue(tracker), plugins.Settings(parsed, "tracker")),
                Detection = detector.Detection(parsed, catalog, parsed.GetValue(detections)),
                Tracking = detector.Tracking(parsed, catalog),
            };
            var inputs =
                OverwriteGuard.FilesIn(settings.Tracker.Options).Concat(
                    OverwriteGuard.FilesIn(settings.Detection.Detector.Options));
            return Run(video.Job(parsed, inputs), settings, cancellation);
        }, cancellation));
        return command;
    }

    private static int Run(VideoJob job, SceneSettings settings, CancellationToken cancellation)
    {
        bool foundAny = false;
        int exitCode = job.Run(() => new MultiObjectFileTracker(settings), WriteRows, cancellation);
        if (exitCode == ExitCode.Done && !foundAny)
        {
            Terminal.Warn($"there are no rows: the detector \"{settings.Detection!.Detector.Name}\" gave nothing to follow.");
        }

        return exitCode;

        void WriteRows(TextWriter output, long frameIndex, IReadOnlyList<TrackSnapshot> tracks)
        {
            foreach (TrackSnapshot track in tracks)
            {
                foundAny = true;
                output.WriteLine(MultiObjectFileTracker.RowOf(frameIndex, track).ToString());
            }
        }
    }
}
