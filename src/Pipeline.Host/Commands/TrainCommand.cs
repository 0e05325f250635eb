using System.CommandLine;
using System.CommandLine.Parsing;
using System.Drawing;
using System.Globalization;
using System.Text;
using Pipeline.Abstractions;
using Pipeline.Engine.Batch;
using Pipeline.Engine.Plugins;
using Pipeline.Engine.Training;
using Pipeline.Host.Commands.Batch;
using Pipeline.Text;

namespace Pipeline.Host.Commands;

internal sealed class TrainCommand
{
    private const string Help = """
        Labels:
          A header image,x,y and a row for each instance of the pattern: its centre, in pixels from the top left.
          Paths are relative to the file. With other_x,other_y, a second point on each instance, turn and size are evened out.

        Examples:
          cfltrack train labels.csv --size 80x40 --class crate --out crate.filter
          cfltrack analyze belt.mp4 --detector filter --model crate.filter --render seen.mp4
        """;

    private readonly Argument<string> _labels = new("LABELS.csv") { Description = "The pictures and their labelled points." };
    private readonly Option<string> _out =
        new("--out") { HelpName = "FILTER", Description = "The file to write.", Required = true };
    private readonly Option<string> _method = new("--method")
    {
        HelpName = "NAME",
        Description = "The trainer: cflb, mosse, asef, mace, umace, otf, or a plugin's.",
        DefaultValueFactory = _ => "cflb",
    };

    private readonly Option<SizeF?> _size = new("--size")
    {
        HelpName = "WxH",
        Description = $"The pattern's size in pixels. [default: the distance to the other point, or {PatternLayout.UsualSide}]",
        CustomParser = ParseSize,
    };

    private readonly Option<float?> _scale = new("--scale")
    {
        HelpName = "FACTOR",
        Description = "Filter cells per pixel. Half the scale searches four times as fast. "
            + $"[default: 1, or what leaves {PatternLayout.UsualSide}x{PatternLayout.UsualSide} cells]",
        CustomParser = result => Number(result, result.Tokens[0].Value, 0.001f, 4, "a number from 0.001 to 4"),
    };

    private readonly Option<string> _class = new("--class")
    {
        HelpName = "NAME",
        Description = "What detections are called.",
        DefaultValueFactory = _ => "object",
    };

    private readonly Command _command;
    private readonly PluginArguments _plugins;

    private TrainCommand()
    {
        _command = new Command("train", "Learns a filter from labelled pictures, for the detector \"filter\".")
        {
            _labels, _out, _method, _size, _scale, _class,
        };
        _plugins = new PluginArguments(_command, "trainer", "training");
        Examples.Add(_command, Help);
        _command.SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), cancellation));
    }

    public static Command Create() => new TrainCommand()._command;

    private static SizeF? ParseSize(ArgumentResult result)
    {
        const string expected = "pixels like 80x40, or 64 for a square";
        string[] sides = result.Tokens[0].Value.Split(['x', 'X', ','], 2);
        return Number(
            result, sides[0], 1, 1e5f, expected) is { } width && Number(result, sides[^1], 1, 1e5f, expected) is { } height
            ? new SizeF(width, height)
            : null;
    }

    private static float? Number(ArgumentResult result, string text, float least, float most, string expected)
    {
        if (float.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out float value) && value >= least
            && value <= most)
        {
            return value;
        }

        result.AddError($"{(result.Parent as OptionResult)?.Option.Name} must be {expected}, not \"{result.Tokens[0].Value}\".");
        return null;
    }

    private static void Summarize(FilterTraining training, FilterFile filter, Calibration check, string path)
    {
        int found = check.Hits.Count(psr => psr >= filter.MinPsr), others = check.Others.Count(psr => psr >= filter.MinPsr);
        Terminal.Say(FormattableString.Invariant($"wrote {path}: {filter.Method}, {filter.Width}x{filter.Height} pixels as ")
            + $"{filter.Taps.Width}x{filter.Taps.Height} cells, from {Plural.Count(training.Labels.Points.Count(), "point")}.");
        Terminal.Say(FormattableString.Invariant($"with minPsr {filter.MinPsr} it finds {found} of ")
            + $"{Plural.Count(check.Hits.Count, "point")} "
            + FormattableString.Invariant($"(median PSR {check.Hits.Order().ElementAt(check.Hits.Count / 2):0.0}) ")
            + $"and {Plural.Count(others, "other place")} in {Plural.Count(check.Pictures, "training picture")}.");
        if (2 * (check.Hits.Count - found + others) > check.Hits.Count)
        {
            Terminal.Warn("that is a poor fit. Label every instance, always at the same spot on it, and check --size.");
        }
    }

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        string path = parsed.GetRequiredValue(_out), className = parsed.GetRequiredValue(_class).Trim();
        if (className.Length is 0 or > FilterFile.MaxNameLength || className.Any(c => char.IsControl(c) || c == ','))
        {
            throw new InputException($"--class must be a name of 1 to {FilterFile.MaxNameLength} characters, without commas.");
        }

        PluginCatalog catalog = _plugins.LoadCatalog(parsed);
        var method = catalog.Configure<FilterTrainerFactory>(
            parsed.GetRequiredValue(_method), _plugins.Settings(parsed, "trainer"), "trainer");
        var options = (TrainingOptions)catalog.Bind(typeof(TrainingOptions), "training", _plugins.Settings(parsed, "training"));
        var labels = LabeledPictures.Load(parsed.GetRequiredValue(_labels), Terminal.Warn);
        var layout = PatternLayout.Of(labels, parsed.GetValue(_size), parsed.GetValue(_scale), options);
        var training = new FilterTraining(labels, method, layout, options);
        OverwriteGuard.Refuse(_out.Name, path, labels.Pictures.Select(picture => picture.Path).Prepend(labels.Path));

        using var output = new OutputFile(path);
        (FilterFile Filter, Calibration Check)? trained = null;
        Terminal.Run(context => trained = training.Run(className, context), streamsResults: false, cancellation);
        (FilterFile filter, Calibration check) = trained!.Value;
        using (Stream stream = output.Open())
        {
            stream.Write(Encoding.UTF8.GetBytes(filter.ToJson()));

            // A camera may depend on the file that this replaces, so a power cut must leave one or the other.
            (stream as FileStream)?.Flush(flushToDisk: stream.CanSeek);
        }

        output.Commit();
        Summarize(training, filter, check, path);
    }
}
