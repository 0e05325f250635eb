using Pipeline.Abstractions;
using Pipeline.Engine.Plugins;
using Pipeline.Engine.Video;

namespace Pipeline.Engine.Detectors.Running;

/// <summary>The only caller of a detector plugin. It checks each answer, and drops an instance that fails.</summary>
internal sealed class GuardedDetector(Configured<DetectorFactory> plugin)
{
    private IDetector? _instance;

    public string Name => plugin.Name;

    /// <summary>As of the last call.</summary>
    public DetectorTraits Traits { get; private set; }

    public IDetector Open()
    {
        try
        {
            _instance ??= plugin.Factory.Create(plugin.Options);
            Traits = DetectorTraits.Of(_instance);
            return _instance;
        }
        catch (Exception error) when (error is not InputException)
        {
            throw PluginFaultException.Threw(PluginFaultException.Detector, Name, error);
        }
    }

    /// <param name="regions">Null for the whole frame. A detector that takes no regions gets the whole frame anyway.</param>
    public void Detect(DetectionRequest request, List<DetectionRegion>? regions, CancellationToken cancellation)
    {
        request.Detections.Clear();
        request.Truncated.Clear();
        try
        {
            if (Open() is not IRegionDetector model || regions is null)
            {
                Add(_instance!.Detect(request.Input.Frame), null, request);
                return;
            }

            foreach (DetectionRegion region in regions)
            {
                Add(model.Detect(request.Input.Frame, region.Box, region.Scale, cancellation), region, request);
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

    private void Add(IReadOnlyList<Detection> found, DetectionRegion? region, DetectionRequest request)
    {
        int fromOtherRegions = request.Detections.Count;
        for (int i = 0; i < found.Count; i++)
        {
            if (!IsUsable(found[i], request.Input))
            {
                continue;
            }

            Detection detection = found[i] with { Score = Math.Clamp(found[i].Score, 0, 1) };
            if (region?.Contains(detection.Box, request.Input.Frame.Bounds) == false)
            {
                request.Truncated.Add(detection);
            }
            else
            {
                RegionMerge.Add(request.Detections, fromOtherRegions, detection);
            }
        }
    }

    /// <summary>A box under a pixel, or just beyond the edge, is left out. An impossible value is a fault.</summary>
    private bool IsUsable(Detection detection, in TimedFrame current)
    {
        Box box = detection.Box;
        bool isTiny = box is { Width: >= 0 and < 1, Height: >= 0 } or { Width: >= 0, Height: >= 0 and < 1 };
        if (detection.Class is null || !float.IsFinite(detection.Score) || !(isTiny || current.IsPlausible(box)))
        {
            throw new PluginFaultException(PluginFaultException.Detector, Name, FormattableString.Invariant(
                $"returned the box {box} with score {detection.Score} and class \"{detection.Class}\", which is absurd."));
        }

        return !isTiny && current.VisibleShare(box) > 0;
    }
}
