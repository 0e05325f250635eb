using System.CommandLine;
using System.Globalization;
using Pipeline.Abstractions;
using Pipeline.Engine.Batch;
using Pipeline.Engine.Plugins;
using Pipeline.Host.Commands.Batch;

namespace Pipeline.Host.Commands;

internal static class TrackCommand
{
    private const string Help = """
        Output:
          A line of x,y,w,h,confidence for each frame, the first included. Pixels count from 0 at the
          top left. While the target is lost, the box stays where it was last seen.

        Examples:
          cfltrack track clip.mp4 --box 120,60,40,90 --out boxes.csv --render boxes.mp4
          cfltrack track frames/ --box 120,60,40,90 --tracker cflb --set tracker.iterations=8
        """;

    public static Command Create()
    {
        var box = new Option<string>("--box")
        {
            HelpName = "x,y,w,h",
            Description = "The target on the first frame, in pixels.",
            Required = true,
        };
        Option<string> tracker = TrackerOption();
        var command = new Command(
            "track", "Follows one target through a video, from its box on the first frame.") { box, tracker };
        var video = new VideoArguments(command);
        var plugins = new PluginArguments(command, "tracker");
        Examples.Add(command, Help);
        command.SetAction((parsed, cancellation) => Task.Run(() =>
        {
            Box first = ParseBox(parsed.GetRequiredValue(box));
            var configured = plugins.LoadCatalog(parsed)
                .Configure<TrackerFactory>(parsed.GetRequiredValue(tracker), plugins.Settings(parsed, "tracker"));
            return video.Job(parsed, OverwriteGuard.FilesIn(configured.Options))
                .Run(() => new SingleTargetFileTracker(configured, first), Lines(first), cancellation);
        }, cancellation));
        return command;
    }

    internal static Option<string> TrackerOption() => new("--tracker")
    {
        HelpName = "NAME",
        Description = "The tracker. \"cfltrack plugins\" lists them.",
        DefaultValueFactory = _ => PluginCatalog.DefaultTracker,
    };

    private static Box ParseBox(string text)
    {
        string[] parts = text.Trim('(', ')', '[', ']').Split([',', ';', ' ', '\t', '\r'], StringSplitOptions.RemoveEmptyEntries);
        float[] numbers = Array.ConvertAll(
            parts, part => float.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out float n) ? n : float.NaN);
        if (numbers is not [var x, var y, var width, var height] || !numbers.All(float.IsFinite))
        {
            throw new InputException($"--box {text}: give four numbers x,y,w,h in pixels, such as 120,60,40.5,90.");
        }

        return new Box(x, y, width, height) switch
        {
            { IsValid: false } =>
                throw new InputException($"--box {text}: the box is empty. Its width and height must be above 0."),
            { Width: < 1 } or { Height: < 1 } =>
                throw new InputException($"--box {text}: the box is under a pixel in size. Give it in pixels, not shares."),
            var box => box,
        };
    }

    // An unreadable picture still gets a line, so that line N is always frame N.
    private static RowFormat Lines(Box last) => (output, _, tracks) =>
    {
        (last, float confidence) = tracks is [var track] ? (track.Box, track.Confidence) : (last, 0);
        output.WriteLine(string.Create(CultureInfo.InvariantCulture, $"{last},{confidence:0.###}"));
    };
}
