using Pipeline.Engine.Detectors.Planning;
using Pipeline.Engine.Detectors.Running;
using Pipeline.Engine.Options;
using Pipeline.Engine.Video;

namespace Pipeline.Engine.Detectors;

/// <summary>One camera's side of detection: it makes requests as its planner says, and hands on the answers.</summary>
internal sealed class DetectionStage(
    DetectionMode mode, DetectionScheduler scheduler, IDetectorObserver observer, TimeProvider time) : IDisposable
{
    private DetectionPlanner? _planner;
    private IDetectorRunner? _runner;
    private double _restSeconds;
    private double _timeoutSeconds;
    private long _frames;
    private bool _due;
    private bool _answerIsStale;

    public DetectionSettings? Settings { get; private set; }

    /// <summary>The default until the detector is loaded.</summary>
    public DetectorTraits Traits => _runner?.Traits ?? default;

    public bool IsBusy => _runner is { IsBusy: true };

    /// <inheritdoc cref="IDetectorRunner.Problem"/>
    public string? Problem => _runner?.Problem;

    /// <summary>The clock's timestamp at the last answer, or when the detector was set.</summary>
    public long LastAnswerTimestamp { get; private set; }

    /// <summary>Whether the plan depends on what moves in the picture.</summary>
    public bool UsesActivity => Settings?.Every == Cadence.Auto || Traits.Model is not null;

    /// <summary>Keeps the running detector unless it, or its gate, is what changed. If it throws, nothing has changed.</summary>
    /// <param name="restSeconds">The longest time between two detections of the whole picture.</param>
    /// <param name="namedClasses">Classes that other settings name. Inline, one that the detector lacks is refused.</param>
    public void Apply(DetectionSettings? settings, double restSeconds, double timeoutSeconds, IEnumerable<string> namedClasses)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(settings?.Every.Frames ?? 1, 1);
        bool isNew = !Equals(settings?.Detector, Settings?.Detector) || !Equals(settings?.Gate, Settings?.Gate);
        if (isNew)
        {
            IDetectorRunner? runner = settings is null ? null : CreateRunner(settings, namedClasses);
            _runner?.Dispose();
            _runner = runner;
            LastAnswerTimestamp = time.GetTimestamp();
        }

        Settings = settings;
        _restSeconds = restSeconds;
        _timeoutSeconds = timeoutSeconds;
        if (isNew)
        {
            Restart();
        }
    }

    /// <summary>The next frame counts as the first, and an answer about an earlier one is dropped.</summary>
    public void Restart()
    {
        _frames = 0;
        _answerIsStale = true;
        _planner = Settings is null ? null : new DetectionPlanner(Settings.Parameters);
    }

    /// <summary>Called once for each frame. A turn that finds the detector busy is taken as soon as it is free.</summary>
    /// <returns>Whether the detector was given this frame.</returns>
    public bool Offer(PooledFrame frame, in TimedFrame current, SceneDemand demand)
    {
        if (Settings is null || _runner is null || _planner is null)
        {
            return false;
        }

        bool isQueued = _runner.IsQueued;
        _planner.Advance(current.Now, _runner.Traits, isQueued);
        _due |= Settings.Every.Frames is not { } every || _frames++ % every == 0;
        bool isFixed = Settings.Every != Cadence.Auto;
        if (!(isQueued || (_due && !_runner.IsBusy))
            || !_planner.Plan(current, _runner.Traits, demand, isFixed, _restSeconds)
            || _runner.NextRequest() is not { } request)
        {
            return false;
        }

        _planner.Fill(request);
        request.Input = current;
        request.Settings = Settings;
        request.Ignore = demand.Ignore;
        request.BypassGate |= demand.HasUnsettledTrack || Problem is not null;
        _due = false;
        _answerIsStale = false;
        _runner.Submit(frame);
        return true;
    }

    /// <summary>The detector's answer, if it has one and did run. It is valid until the next call on this stage.</summary>
    public DetectionRequest? TakeAnswer(in TimedFrame current, SceneDemand demand)
    {
        if (_runner?.TakeAnswer(current.Now) is not { } answer)
        {
            return null;
        }

        if (answer.OnlyLoadedModel)
        {
            _due = true;
            return null;
        }

        LastAnswerTimestamp = time.GetTimestamp();
        observer.DetectorRan(answer.Elapsed, answer.Gated);
        observer.DetectionEnded(
            answer.Gated ? DetectionOutcome.Gated : DetectionOutcome.Answered, answer.Gated ? 0 : answer.Cost);
        if (_answerIsStale)
        {
            return null;
        }

        _planner!.Record(answer, demand);
        return answer.Gated ? null : answer;
    }

    public void Dispose() => _runner?.Dispose();

    private IDetectorRunner CreateRunner(DetectionSettings settings, IEnumerable<string> namedClasses)
    {
        GatedDetector Create() => new(settings.Detector, settings.Gate);
        if (mode == DetectionMode.Background)
        {
            // Loading a model takes a while, so it is left to the detector's thread.
            return new BackgroundRunner(Create, () => _timeoutSeconds, scheduler, observer, time);
        }

        GatedDetector detector = Create();
        try
        {
            detector.Check([.. settings.Classes, .. namedClasses]);
            return new InlineRunner(detector);
        }
        catch
        {
            detector.Dispose();
            throw;
        }
    }
}
