using Pipeline.Abstractions;
using Pipeline.Engine.Alerts;
using Pipeline.Engine.Cameras;
using Pipeline.Engine.Options;
using Pipeline.Engine.Plugins;
using Pipeline.Engine.Rules;
using Pipeline.Engine.Tracking;
using Pipeline.Engine.Video;
using Pipeline.Engine.Video.Sources;

namespace Pipeline.Host.Configuration;

/// <summary>
/// Turns well-formed sections into settings, opening the videos, labels and models that they name. It contacts no camera.
/// </summary>
internal sealed class SectionResolver(PluginCatalog plugins, string folder)
{
    private readonly List<OptionProblem> _problems = [];
    private readonly Dictionary<string, Box?> _pictureOfSource = [];
    private readonly Dictionary<Configured<DetectorFactory>, IReadOnlyList<string>?> _classesOfDetector = [];

    public IReadOnlyList<OptionProblem> Problems => _problems;

    /// <returns><paramref name="previous"/> itself if the section has not changed.</returns>
    public ConfiguredCamera Resolve(string name, CameraSection section, ConfiguredCamera? previous)
    {
        string fingerprint = Fingerprint.Of(section), path = $"cameras:{name}";
        if (previous?.Fingerprint == fingerprint)
        {
            return previous;
        }

        if (!PathName.IsUsable(name))
        {
            _problems.Add(new OptionProblem(path, $"a camera's {PathName.Rule}"));
        }

        CameraLabels? truth = section.GroundTruth is { } labels
            ? Attempt($"{path}:groundTruth", () => LabelFile.Read(labels))
            : null;
        VideoSource source = SourceOf(section);
        var settings = new CameraSettings
        {
            Source = source,
            Clips = section.Clips is { Enabled: true } clips ? Attempt($"{path}:clips:source", () => ClipsOf(clips, source)) : null,
            Scene = new SceneSettings
            {
                Tracker = section.Tracker ?? plugins.Configure<TrackerFactory>(PluginCatalog.DefaultTracker),
                Challenger = section.Challenger,
                Detection = section.Detector is { } d
                    ? new() { Detector = d.Plugin, Every = d.Every, Classes = d.Classes, Gate = d.Gate }
                    : null,
                Tracking = section.Tracking,
            },
            Rules = new RuleSettings { Zones = section.Zones, Lines = section.Lines, Masks = section.Masks },
            Targets = section.Targets.Length == 0 && truth is { IsSingleTarget: true }
                ? [.. truth.At(0)]
                : [.. section.Targets.Select(t => t.ToBox())],
            GroundTruth = truth,
            HangSeconds = section.HangSeconds,
        };
        if (previous?.Settings.Source != settings.Source || !previous.Settings.Targets.SequenceEqual(settings.Targets))
        {
            CheckSourceAndTargets(path, settings);
        }

        CheckDetector(path, settings);
        return new ConfiguredCamera(settings, fingerprint);
    }

    public void CheckSinks(Dictionary<string, Configured<SinkFactory>> sinks)
    {
        foreach (var (id, sink) in sinks)
        {
            Attempt($"sinks:{id}", () => Drop(sink.Factory.Create(sink.Options, new SinkContext(id, WorkerId: "check"))));
        }
    }

    public void CheckAlerts(Dictionary<string, AlertSettings> alerts, IReadOnlyDictionary<string, ConfiguredCamera> cameras)
    {
        // A detector that cannot be opened has been reported, and would only be again.
        if (_problems.Count == 0)
        {
            var checks = new AlertChecks(cameras, ClassesOf);
            _problems.AddRange([.. alerts.SelectMany(alert => checks.Of(alert.Key, alert.Value))]);
        }
    }

    private static T Drop<T>(T plugin)
    {
        if (plugin is IAsyncDisposable closing)
        {
            closing.DisposeAsync().AsTask().GetAwaiter().GetResult();
        }
        else
        {
            (plugin as IDisposable)?.Dispose();
        }

        return plugin;
    }

    private static ClipSettings ClipsOf(ClipsSection section, VideoSource tracked)
    {
        string? url = section.Source?.Trim() is { Length: > 0 } written && written != tracked.Location ? written : null;
        if (url is not null && !NetworkAddress.IsUrl(url))
        {
            throw new InputException(
                "must be the URL of a live stream, such as rtsp://camera/main. Leave it out to keep the video that is tracked.");
        }

        VideoSource? main = url is null ? null : tracked.OtherStream(url);
        main?.Validate();
        return new ClipSettings(TimeSpan.FromSeconds(section.BeforeSeconds), TimeSpan.FromSeconds(section.AfterSeconds), main);
    }

    private VideoSource SourceOf(CameraSection section) => new()
    {
        Location = VideoSource.Resolve(section.Source.Trim(), folder),
        Username = section.Username,
        Password = section.Password,
        Loop = section.Loop,
        Width = section.Width,
        Height = section.Height,
        Fps = section.Fps,
        DeviceFormat = section.DeviceFormat,
        DeviceSize = section.DeviceSize,
        DeviceFps = section.DeviceFps,
        HardwareDecoding = section.HardwareDecoding,
        HardwareDevice = section.HardwareDevice,
        Transport = section.Transport,
        TrustAnyCertificate = section.TrustAnyCertificate,
        DecoderThreads = section.DecoderThreads,
        TimeoutSeconds = section.TimeoutSeconds,
    };

    private void CheckSourceAndTargets(string path, CameraSettings settings)
    {
        Box? picture = Attempt($"{path}:source", () => PictureOf(settings.Source));
        for (int i = 0; i < settings.Targets.Count; i++)
        {
            if (picture is { } bounds && settings.Targets[i].Intersect(bounds).Area <= 0)
            {
                _problems.Add(
                    new($"{path}:targets:{i}",
                        $"the box {settings.Targets[i]} lies outside the {bounds.Width}x{bounds.Height} picture."));
            }
        }

        if (settings.Targets.Count > settings.Scene.Tracking.MaxTracks)
        {
            _problems.Add(
                new($"{path}:targets", $"there are more than {settings.Scene.Tracking.MaxTracks}. Raise tracking.maxTracks."));
        }

        if (settings.Targets.Count == 0 && settings.GroundTruth is { IsSingleTarget: true })
        {
            _problems.Add(new($"{path}:groundTruth", "the first frame has no label to start from. Give its box under targets."));
        }
    }

    /// <summary>The bounds of a local video; null for a live one, which may well be down just now.</summary>
    private Box? PictureOf(VideoSource source)
    {
        source.Validate();
        if (source.IsLive)
        {
            return null;
        }

        if (!_pictureOfSource.TryGetValue(source.Location, out Box? bounds))
        {
            LocalSource.RequireExists(source);
            using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(30));
            System.Drawing.Size size = VideoProbe.SizeOf(source, patience.Token);
            _pictureOfSource[source.Location] = bounds = new Box(0, 0, size.Width, size.Height);
        }

        return bounds;
    }

    private void CheckDetector(string path, CameraSettings settings)
    {
        if (settings.Scene.Detection is not { } detection)
        {
            return;
        }

        if (detection.Gate is { } gate)
        {
            Attempt($"{path}:detector:gate", () => ClassesOf(gate));
        }

        if (Attempt($"{path}:detector", () => ClassesOf(detection.Detector)) is not { } known)
        {
            return;
        }

        IEnumerable<(string Key, IReadOnlyList<string> Classes)> filters =
        [
            ("detector:classes", detection.Classes),
            ("tracking:startScores", [.. settings.Scene.Tracking.StartScores.Keys]),
            .. settings.Rules.Zones.Select(zone => ($"zones:{zone.Key}:classes", zone.Value.Classes)),
            .. settings.Rules.Lines.Select(line => ($"lines:{line.Key}:classes", line.Value.Classes)),
            .. settings.Rules.Masks.Select(mask => ($"masks:{mask.Key}:classes", mask.Value.Classes)),
        ];
        foreach (var (key, classes) in filters)
        {
            foreach (string unknown in classes.Except(known.Append("target"), StringComparer.OrdinalIgnoreCase))
            {
                _problems.Add(
                    new($"{path}:{key}", $"the detector \"{detection.Detector.Name}\" has no class \"{unknown}\". "
                        + $"{Spelling.Advice(unknown, known)}"));
            }
        }
    }

    private IEnumerable<string>? ClassesOf(CameraSettings camera) => (camera.Scene.Detection switch
    {
        null => [],
        { Classes.Count: > 0 } detection => detection.Classes,
        var detection => Attempt("alerts", () => ClassesOf(detection.Detector)),
    })?.Append("target");

    private IReadOnlyList<string>? ClassesOf(Configured<DetectorFactory> detector)
    {
        if (!_classesOfDetector.TryGetValue(detector, out IReadOnlyList<string>? classes))
        {
            IDetector created = detector.Factory.Create(detector.Options);
            _classesOfDetector[detector] = classes = (created as IListsClasses)?.Classes.ToArray();
            Drop(created);
        }

        return classes;
    }

    // Any exception, since a plugin may throw anything.
    private T? Attempt<T>(string path, Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception e)
        {
            _problems.Add(new OptionProblem(path, e is OperationCanceledException ? "it gives no picture." : e.Message));
            return default;
        }
    }
}
