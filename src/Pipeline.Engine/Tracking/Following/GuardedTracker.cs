using System.Diagnostics;
using Pipeline.Abstractions;
using Pipeline.Engine.Plugins;
using Pipeline.Engine.Video;

namespace Pipeline.Engine.Tracking.Following;

/// <summary>
/// The only caller of a tracker plugin. It times each call, checks each answer, and drops an instance that fails.
/// </summary>
internal sealed class GuardedTracker(TrackerSlot slot)
{
    private TrackerSlot _slot = slot;
    private ITracker? _tracker;
    private Backoff? _backoff;
    private double _now;

    public bool IsRunning => _tracker is not null;

    public bool IsReplaced => _slot.IsReplaced;

    /// <summary>Replaces the instance, unless the box is out of the picture or this plugin failed a moment ago.</summary>
    /// <param name="isManual">Whether the tracker is on its own, with no detector to correct it.</param>
    public bool TryStart(TrackerSlot slot, in TimedFrame current, Box box, bool isManual = false)
    {
        if ((slot == _slot && _backoff?.Allows(current.Now) == false) || !(current.VisibleShare(box) > 0))
        {
            return false;
        }

        Stop();
        _backoff = slot == _slot ? _backoff : null;
        _slot = slot;
        _now = current.Now;
        long began = Stopwatch.GetTimestamp();
        try
        {
            var (factory, options) = (slot.Plugin.Factory, slot.Plugin.Options);
            Frame frame = current.Frame;
            _tracker = (isManual ? factory.Start(options, frame, box) : factory.StartDetected(options, frame, box))
                ?? throw new InvalidOperationException("Start returned null.");
        }
        catch (Exception error)
        {
            Fail(error);
            return false;
        }

        slot.Observer.TrackerStarted(slot.Label, Stopwatch.GetElapsedTime(began));
        return true;
    }

    /// <summary>With no working instance, the target is lost.</summary>
    public Sighting Locate(in TimedFrame current, Box predicted)
    {
        var nothing = new Sighting(predicted, 0, SightingStatus.Lost);
        if (_tracker is null)
        {
            return nothing;
        }

        _now = current.Now;
        Sighting sighting;
        long began = Stopwatch.GetTimestamp();
        try
        {
            sighting = _tracker.Locate(current.Frame, predicted);
        }
        catch (Exception error)
        {
            Fail(error);
            return nothing;
        }

        _slot.AddTimeSince(began);
        if (!MakesSense(sighting, current))
        {
            Fail(new PluginFaultException(PluginFaultException.Tracker, _slot.Label.Name, FormattableString.Invariant(
                $"returned the box {sighting.Box} with confidence {sighting.Confidence}, which cannot be right.")));
            return nothing;
        }

        float confidence = Math.Clamp(sighting.Confidence, 0, 1);
        _slot.Observer.Sighted(_slot.Label, confidence);
        return sighting with { Confidence = confidence };
    }

    public void Learn(in TimedFrame current, Box box)
    {
        if (_tracker is null)
        {
            return;
        }

        _now = current.Now;
        long began = Stopwatch.GetTimestamp();
        try
        {
            _tracker.Learn(current.Frame, box);
            _slot.AddTimeSince(began);
        }
        catch (Exception error)
        {
            Fail(error);
        }
    }

    public TrackerView? Inspect()
    {
        try
        {
            return (_tracker as IInspectable)?.Inspect();
        }
        catch (Exception error)
        {
            // Watching must not change tracking, so the instance stays.
            _slot.Fail(Threw(error));
            return null;
        }
    }

    public void Stop()
    {
        if (Release() is { } error)
        {
            _slot.Fail(Threw(error));
        }
    }

    private static bool MakesSense(Sighting sighting, in TimedFrame current) => sighting.Status switch
    {
        _ when !float.IsFinite(sighting.Confidence) => false,
        SightingStatus.Found or SightingStatus.Uncertain => current.IsPlausible(sighting.Box),
        SightingStatus.Lost => true,
        _ => false,
    };

    private PluginFaultException Threw(Exception error) =>
        PluginFaultException.Threw(PluginFaultException.Tracker, _slot.Label.Name, error);

    private void Fail(Exception error)
    {
        _ = Release();
        (_backoff ??= Backoff.ForPlugin()).Fail(_now);
        _slot.Fail(error as PluginFaultException ?? Threw(error));
    }

    /// <returns>What the instance threw when it was disposed, if anything.</returns>
    private Exception? Release()
    {
        var disposable = _tracker as IDisposable;
        _tracker = null;
        try
        {
            disposable?.Dispose();
            return null;
        }
        catch (Exception error)
        {
            return error;
        }
    }
}
