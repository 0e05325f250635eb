using System.Diagnostics;
using Pipeline.Abstractions;
using Pipeline.Engine.Options;
using Pipeline.Engine.Plugins;

namespace Pipeline.Engine.Detectors.Running;

/// <summary>Answers a request with a camera's gate and detector, and applies its classes and masks.</summary>
internal sealed class GatedDetector(Configured<DetectorFactory> detector, Configured<DetectorFactory>? gate) : IDisposable
{
    private readonly GuardedDetector _detector = new(detector);
    private readonly GuardedDetector? _gate = gate is null ? null : new(gate);
    private volatile string _running = detector.Name;
    private bool _gateWasOpen = true;

    /// <summary>The plugin that was called last, which is the one to blame for a hang.</summary>
    public string Running => _running;

    public DetectorTraits Traits => _gate?.Traits.LongestIntervalSeconds is > 0 and double seconds
        ? _detector.Traits with { LongestIntervalSeconds = Math.Min(seconds, _detector.Traits.LongestIntervalSeconds) }
        : _detector.Traits;

    /// <summary>Creates the plugins now, and refuses a class that the detector can never report.</summary>
    /// <exception cref="InputException">The settings cannot be used.</exception>
    public void Check(IReadOnlyList<string> classes)
    {
        _gate?.Open();
        if (_detector.Open() is IListsClasses { Classes: var known }
            && classes.FirstOrDefault(name => !known.Contains(name, StringComparer.OrdinalIgnoreCase)) is { } unknown)
        {
            string advice = Spelling.Advice(unknown, known);
            throw new InputException($"The detector \"{detector.Name}\" has no class \"{unknown}\". {advice}");
        }
    }

    /// <summary>Fills in the answer. A plugin's fault is part of it, and is not thrown.</summary>
    public void Answer(DetectionRequest request, CancellationToken cancellation)
    {
        long began = Stopwatch.GetTimestamp();
        request.Fault = null;
        try
        {
            request.Gated = !PassesGate(request);
            if (!request.Gated)
            {
                _running = _detector.Name;
                _detector.Detect(request, request.Regions, cancellation);
                Filter(request.Detections, request, request.Settings);
                Filter(request.Truncated, request, request.Settings);
            }
        }
        catch (PluginFaultException fault)
        {
            request.Fault = fault;
        }

        request.Traits = Traits;
        request.Elapsed = Stopwatch.GetElapsedTime(began);
    }

    public void Dispose()
    {
        _detector.Close();
        _gate?.Close();
    }

    private static void Filter(List<Detection> detections, DetectionRequest request, DetectionSettings? classes)
    {
        Frame frame = request.Input.Frame;
        int kept = 0;
        for (int i = 0; i < detections.Count; i++)
        {
            Detection detection = detections[i];
            if (classes?.Wants(detection.Class) != false && request.Ignore?.Invoke(detection, frame.Width, frame.Height) != true)
            {
                detections[kept++] = detection;
            }
        }

        detections.RemoveRange(kept, detections.Count - kept);
    }

    private bool PassesGate(DetectionRequest request)
    {
        if (_gate is null)
        {
            return true;
        }

        // One more detection after the gate closes shows how things came to rest.
        _running = _gate.Name;
        _gate.Detect(request, regions: null, CancellationToken.None);
        Filter(request.Detections, request, classes: null);
        bool wasOpen = _gateWasOpen;
        _gateWasOpen = request.Detections.Count > 0;
        return _gateWasOpen || wasOpen || request.BypassGate;
    }
}
