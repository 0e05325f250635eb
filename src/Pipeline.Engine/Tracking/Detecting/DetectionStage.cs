using Pipeline.Abstractions;
using Pipeline.Engine.Video;

namespace Pipeline.Engine.Tracking.Detecting;

/// <summary>Decides on which frames the detector looks, and hands on the answers that still count.</summary>
internal sealed class DetectionStage(DetectionMode mode, ITrackingObserver observer, TimeProvider time) : IDisposable
{
    private DetectionSettings? _settings;
    private TrackingOptions _options = new();
    private IDetectorRunner? _runner;
    private long _frames;
    private bool _due;
    private bool _answerIsStale;
    private double _lookedAt = double.NegativeInfinity;

    public DetectionSettings? Settings => _settings;

    public bool IsBusy => _runner is BackgroundRunner { IsBusy: true };

    /// <summary>Keeps the running detector unless it, or its gate, is what changed. If it throws, nothing has changed.</summary>
    public void Apply(DetectionSettings? settings, TrackingOptions options)
    {
        if (settings is not null)
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(settings.Every, 1);
        }

        if (!Equals(settings?.Detector, _settings?.Detector) || !Equals(settings?.Gate, _settings?.Gate))
        {
            IDetectorRunner? runner = settings is null ? null : CreateRunner(settings);
            _runner?.Dispose();
            _runner = runner;
            Restart();
        }

        _settings = settings;
        _options = options;
    }

    /// <summary>The next frame counts as the first, and an answer about an earlier one is dropped.</summary>
    public void Restart()
    {
        _frames = 0;
        _answerIsStale = true;
        _lookedAt = double.NegativeInfinity;
    }

    /// <summary>Called once for each frame. A turn that finds the detector busy is taken as soon as it is free.</summary>
    /// <param name="unsettled">Some track waits for the detector's word, so a closed gate does not count.</param>
    /// <returns>Whether the detector was given this frame.</returns>
    public bool Offer(PooledFrame frame, in TimedFrame current, bool unsettled, Func<Detection, int, int, bool>? ignore)
    {
        if (_settings is null || _runner is null)
        {
            return false;
        }

        _due |= _frames++ % _settings.Every == 0;
        if (!_due || _runner.NextRequest() is not { } request)
        {
            return false;
        }

        request.Input = current;
        request.Settings = _settings;
        request.Ignore = ignore;
        request.Insist = unsettled || current.Now - _lookedAt >= _options.GateRestSeconds;
        _due = false;
        _answerIsStale = false;
        _runner.Ask(frame);
        return true;
    }

    /// <summary>The detector's answer, if it has one and did look. It is valid until the next call on this stage.</summary>
    public DetectionRequest? TakeAnswer()
    {
        if (_runner?.TakeAnswer() is not { } request)
        {
            return null;
        }

        observer.DetectorRan(request.Elapsed, request.Gated);
        if (request.Gated || _answerIsStale)
        {
            return null;
        }

        _lookedAt = request.Input.Now;
        return request;
    }

    public void Dispose() => _runner?.Dispose();

    private IDetectorRunner CreateRunner(DetectionSettings settings)
    {
        GatedDetector Create() => new(settings.Detector, settings.Gate);
        if (mode == DetectionMode.Background)
        {
            // Loading a model takes a while, so it is left to the detector's thread.
            return new BackgroundRunner(Create, () => _options.DetectorTimeoutSeconds, observer, time);
        }

        GatedDetector detector = Create();
        try
        {
            detector.Check(settings.Classes);
            return new InlineRunner(detector);
        }
        catch
        {
            detector.Dispose();
            throw;
        }
    }
}
