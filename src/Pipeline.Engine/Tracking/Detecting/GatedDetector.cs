using System.Diagnostics;
using Pipeline.Abstractions;
using Pipeline.Engine.Options;
using Pipeline.Engine.Plugins;

namespace Pipeline.Engine.Tracking.Detecting;

/// <summary>The only caller of a detector plugin and its gate. It checks each answer, and drops an instance that fails.</summary>
internal sealed class GatedDetector(Configured<DetectorFactory> detector, Configured<DetectorFactory>? gate) : IDisposable
{
    private readonly Instance _detector = new(detector);
    private readonly Instance? _gate = gate is null ? null : new(gate);
    private volatile string _running = detector.Name;
    private bool _gateWasOpen = true;

    /// <summary>The plugin that was called last, which is the one to blame for a hang.</summary>
    public string Running => _running;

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
    public void Answer(DetectionRequest request)
    {
        long began = Stopwatch.GetTimestamp();
        request.Fault = null;
        try
        {
            request.Gated = !PassesGate(request);
            if (!request.Gated)
            {
                Run(_detector, request, request.Settings);
            }
        }
        catch (PluginFaultException fault)
        {
            request.Fault = fault;
        }

        request.Elapsed = Stopwatch.GetElapsedTime(began);
    }

    public void Dispose()
    {
        _detector.Close();
        _gate?.Close();
    }

    private bool PassesGate(DetectionRequest request)
    {
        if (_gate is null)
        {
            return true;
        }

        // One more look after the gate closes shows how things came to rest.
        Run(_gate, request, null);
        bool wasOpen = _gateWasOpen;
        _gateWasOpen = request.Detections.Count > 0;
        return _gateWasOpen || wasOpen || request.Insist;
    }

    private void Run(Instance instance, DetectionRequest request, DetectionSettings? filter)
    {
        _running = instance.Name;
        instance.Detect(request.Input, request.Detections);
        Frame frame = request.Input.Frame;
        int kept = 0;
        for (int i = 0; i < request.Detections.Count; i++)
        {
            Detection detection = request.Detections[i];
            if (filter?.Wants(detection.Class) != false && request.Ignore?.Invoke(detection, frame.Width, frame.Height) != true)
            {
                request.Detections[kept++] = detection;
            }
        }

        request.Detections.RemoveRange(kept, request.Detections.Count - kept);
    }

    private sealed class Instance(Configured<DetectorFactory> plugin)
    {
        private IDetector? _instance;

        public string Name => plugin.Name;

        public IDetector Open()
        {
            try
            {
                return _instance ??= plugin.Factory.Create(plugin.Options);
            }
            catch (Exception error) when (error is not InputException)
            {
                throw PluginFaultException.Threw(PluginFaultException.Detector, Name, error);
            }
        }

        public void Detect(in TimedFrame current, List<Detection> into)
        {
            into.Clear();
            try
            {
                IReadOnlyList<Detection> found = Open().Detect(current.Frame);
                for (int i = 0; i < found.Count; i++)
                {
                    if (IsUsable(found[i], current))
                    {
                        into.Add(found[i] with { Score = Math.Clamp(found[i].Score, 0, 1) });
                    }
                }
            }
            catch (Exception error)
            {
                Close();
                throw error as PluginFaultException ?? PluginFaultException.Threw(PluginFaultException.Detector, Name, error);
            }
        }

        public void Close()
        {
            var disposable = _instance as IDisposable;
            _instance = null;
            try
            {
                disposable?.Dispose();
            }
            catch (Exception)
            {
                // The instance is gone either way, and on the detector's own thread an exception would end the process.
            }
        }

        /// <summary>A speck or a box just beyond the edge is left out. Nonsense is a fault.</summary>
        private bool IsUsable(Detection detection, in TimedFrame current)
        {
            Box box = detection.Box;
            bool isSpeck = box is { Width: >= 0 and < 1, Height: >= 0 } or { Width: >= 0, Height: >= 0 and < 1 };
            if (detection.Class is null || !float.IsFinite(detection.Score) || !(isSpeck || current.IsPlausible(box)))
            {
                throw new PluginFaultException(PluginFaultException.Detector, Name, FormattableString.Invariant(
                    $"returned the box {box} with score {detection.Score} and class \"{detection.Class}\", which is absurd."));
            }

            return !isSpeck && current.VisibleShare(box) > 0;
        }
    }
}
