using System.CommandLine;
using System.CommandLine.Parsing;
using Pipeline.Abstractions;
using Pipeline.Engine.Detectors;
using Pipeline.Engine.Options;
using Pipeline.Engine.Plugins;
using Pipeline.Engine.Tracking;

namespace Pipeline.Host.Commands.Batch;

/// <summary>The options that choose a detector, for <c>analyze</c> and for <c>eval</c> on MOTChallenge folders.</summary>
internal sealed class DetectorArguments
{
    private const string Replayed = "file", Neural = "onnx", Fallback = "motion";
    private const int LongestDelay = 60;

    private readonly PluginArguments _plugins;
    private readonly Option<string> _detector = new("--detector") { HelpName = "NAME" };
    private readonly Option<string> _model = new("--model")
    {
        HelpName = "MODEL",
        Description = "The detector's model: a name from \"cfltrack models\", such as yolox-nano, or an .onnx file.",
    };
    private readonly Option<string> _classes = new("--classes")
    {
        HelpName = "LIST",
        Description = "Keep only these classes, such as person,car.",
    };
    private readonly Option<Cadence?> _every = new("--every")
    {
        HelpName = "N|auto",
        Description = "Run the detector on frames 1, N+1, 2N+1 and so on, or with auto when the scene needs it, "
            + "as on a camera. [default: 1]",
        CustomParser = ParseEvery,
    };

    private readonly Option<double?> _delay = new("--delay")
    {
        HelpName = "SECONDS",
        Description = "Hold each detection back for this much video time, as a busy worker does. [default: 0]",
        CustomParser = ParseDelay,
    };

    /// <param name="defaults">Ends the help for <c>--detector</c>.</param>
    public DetectorArguments(Command command, PluginArguments plugins, string defaults)
    {
        _plugins = plugins;
        _detector.Description = $"The detector. [default: {defaults}]";
        Array.ForEach(Options, command.Add);
    }

    private Option[] Options => [_detector, _model, _classes, _every, _delay];

    /// <summary>The first of these options that the user gave, if any.</summary>
    public string? FirstGiven(ParseResult parsed) =>
        Options.FirstOrDefault(option => parsed.GetResult(option) is not null)?.Name
        ?? Array.Find(["detector", "tracking"], section => _plugins.Settings(parsed, section).Count > 0) switch
        {
            { } section => $"--set {section}",
            null => null,
        };

    /// <summary>Whether detections are to come from a file, if one is at hand.</summary>
    public bool WantsFile(ParseResult parsed) =>
        parsed.GetValue(_detector)?.Equals(Replayed, StringComparison.OrdinalIgnoreCase) ?? parsed.GetValue(_model) is null;

    public DetectionSettings Detection(ParseResult parsed, PluginCatalog catalog, string? detections)
    {
        string? model = parsed.GetValue(_model);
        if (detections is not null && (model is not null || !WantsFile(parsed)))
        {
            throw new InputException("--detections replays a file, "
                + $"so it cannot be used with {(model is null ? "another --detector" : "--model")}. Give one.");
        }

        string name = parsed.GetValue(_detector) ?? (detections is not null ? Replayed : model is not null ? Neural : Fallback);
        List<KeyValuePair<string, string>> options = _plugins.Settings(parsed, "detector");
        AddFile("--detections", "path", detections, Replayed);
        AddFile("--model", ModelOption.Key, ResolveModel(model), Neural);
        return new DetectionSettings
        {
            Detector = catalog.Configure<DetectorFactory>(name, options),
            Every = parsed.GetValue(_every) ?? 1,
            DelaySeconds = parsed.GetValue(_delay) ?? 0,
            Classes = (parsed.GetValue(_classes) ?? "")
                .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries),
        };

        // These messages name the flag, where the binder's would name the option behind it.
        void AddFile(string flag, string key, string? path, string neededBy)
        {
            if (path is not null)
            {
                options.Add(File.Exists(path)
                    ? new(key, path)
                    : throw new InputException($"{flag} {path}: no such file. Check the path."));
            }
            else if (name.Equals(neededBy, StringComparison.OrdinalIgnoreCase)
                && !options.Exists(o => o.Key.Equals(key, StringComparison.OrdinalIgnoreCase)))
            {
                throw new InputException($"The detector \"{neededBy}\" needs {flag} FILE.");
            }
        }
    }

    public TrackingOptions Tracking(ParseResult parsed, PluginCatalog catalog) =>
        (TrackingOptions)catalog.Bind(typeof(TrackingOptions), "tracking", _plugins.Settings(parsed, "tracking"));

    private static string? ResolveModel(string? model)
    {
        try
        {
            return model is null ? null : ModelOption.Resolve(model, isFolder: false, Environment.CurrentDirectory);
        }
        catch (InputException error)
        {
            throw new InputException($"--model: {error.Message}", error);
        }
    }

    private static Cadence? ParseEvery(ArgumentResult result)
    {
        Cadence? every = Cadence.Parse(result.Tokens[0].Value);
        if (every is null or { Frames: < 1 })
        {
            result.AddError($"--every must be a whole number from 1, or auto, not \"{result.Tokens[0].Value}\".");
        }

        return every;
    }

    private static double? ParseDelay(ArgumentResult result)
    {
        double? seconds = OptionText.Parse(result.Tokens[0].Value, typeof(double)) as double?;
        if (seconds is not (>= 0 and <= LongestDelay))
        {
            result.AddError($"--delay must be seconds from 0 to {LongestDelay}, such as 0.3, not \"{result.Tokens[0].Value}\".");
        }

        return seconds;
    }
}
