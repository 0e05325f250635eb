using System.Diagnostics;
using Pipeline.Abstractions;
using Pipeline.Engine.Detectors;
using Pipeline.Engine.Plugins;

namespace Pipeline.Engine.Tracking.Following;

/// <summary>One tracker plugin in one role on one camera: what all its instances share.</summary>
internal sealed class TrackerSlot(
    Configured<TrackerFactory> plugin, TrackerRole role, DetectionMode mode, ITrackingObserver observer)
{
    private long _busyTicks;
    private bool _worked;

    public Configured<TrackerFactory> Plugin => plugin;

    public TrackerLabel Label { get; } = new(plugin.Name, role);

    /// <summary>A replaced tracker may go on searching for a lost target, but is no longer reported on.</summary>
    public bool IsReplaced { get; set; }

    public ITrackingObserver Observer => IsReplaced ? ITrackingObserver.None : observer;

    public void AddTimeSince(long timestamp)
    {
        _busyTicks += Stopwatch.GetTimestamp() - timestamp;
        _worked = true;
    }

    public void ReportFrame()
    {
        if (_worked)
        {
            Observer.TrackerRan(Label, Stopwatch.GetElapsedTime(0, _busyTicks));
        }

        _busyTicks = 0;
        _worked = false;
    }

    public void Fail(PluginFaultException fault)
    {
        if (mode == DetectionMode.Inline)
        {
            throw fault.ForCommand();
        }

        observer.PluginFailed(fault);
    }
}
