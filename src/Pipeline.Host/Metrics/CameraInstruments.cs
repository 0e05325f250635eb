using System.Diagnostics.Metrics;
using Pipeline.Abstractions;
using Pipeline.Engine.Cameras;
using Pipeline.Engine.Detectors;
using Pipeline.Engine.Options;
using Pipeline.Engine.Tracking;
using Tag = System.Collections.Generic.KeyValuePair<string, object?>;

namespace Pipeline.Host.Metrics;

/// <summary>The series of one camera.</summary>
internal sealed class CameraInstruments
{
    public const string Occupancy = "cfltrack_zone_occupancy";

    private static readonly Tag[] StageTags =
        [.. Enum.GetValues<Stage>().Select(stage => new Tag("stage", OptionText.Format(stage)))];
    private static readonly Tag[] OutcomeTags =
        [.. Enum.GetValues<DetectionOutcome>().Select(outcome => new Tag("outcome", OptionText.Format(outcome)))];

    private static readonly TrackState[] CountedStates = [TrackState.Tentative, TrackState.Active, TrackState.Hidden];

    private readonly Tag _name;
    private readonly Counter<long> _restarts;
    private readonly Counter<long> _frames;
    private readonly Counter<long> _events;
    private readonly Counter<long> _faults;
    private readonly Counter<long> _requests;
    private readonly Histogram<double> _stages;

    public CameraInstruments(Meter meter, string camera)
    {
        _name = new Tag("camera", camera);
        _restarts = meter.CreateCounter<long>(
            "cfltrack_source_restarts_total", null, "Times the decoder was started again after a failure.");
        _frames = meter.CreateCounter<long>(
            "cfltrack_frames_total", null, "Frames that were processed, or dropped because processing was behind.");
        _events = meter.CreateCounter<long>("cfltrack_events_total", null, "Events raised.");
        _faults = meter.CreateCounter<long>(
            "cfltrack_plugin_faults_total", null, "Times a plugin threw, hung or gave a meaningless result.");
        _requests = meter.CreateCounter<long>(
            "cfltrack_detector_requests_total", null, "Requests to the detector, by what became of them.");
        _stages = meter.CreateHistogram(
            "cfltrack_stage_duration_seconds", null, "Time that a frame spent in a stage.", null, Buckets.Seconds);

        Gauge("cfltrack_camera_up", "1 while frames arrive and are processed.", c => [new(c.Health.IsUp ? 1 : 0, _name)]);
        Gauge("cfltrack_frame_age_seconds", "Time since the last frame arrived.", c =>
            [new(c.Health.FrameAge.TotalSeconds, _name)]);
        Gauge("cfltrack_detector_up", "0 while the detector fails, hangs or is starved.", c =>
            c.Detector is { } detector ? [new(detector.Problem is null ? 1 : 0, _name)] : []);
        Gauge("cfltrack_detection_age_seconds", "Time since the detector last answered.", c =>
            c.Detector is { } detector ? [new(detector.Age.TotalSeconds, _name)] : []);
        Gauge("cfltrack_tracks", "Tracks in each state.", c =>
            CountedStates.Select(
                state => new Measurement<double>(c.CountTracks(state), _name, new("state", OptionText.Format(state)))));
        Gauge(Occupancy, "Tracks in a zone.", c =>
            c.Occupancy.Select(zone => new Measurement<double>(zone.Value, _name, new("zone", zone.Key))));
        Rules = new RuleCounters(meter, camera, () => Camera?.Settings);

        // A counter that first appears at 1 hides that first step from rate() and increase().
        _restarts.Add(0, _name);
        Array.ForEach(["processed", "dropped"], outcome => CountFrame(outcome, 0));
        Array.ForEach(["tracker", "detector"], kind => CountFault(kind, 0));
        Array.ForEach(Enum.GetValues<DetectionOutcome>(), outcome => CountRequest(outcome, 0));
        EventTypes.All.ToList().ForEach(type => _events.Add(0, _name, new Tag("type", type)));

        void Gauge(string name, string help, Func<Camera, IEnumerable<Measurement<double>>> read) =>
            meter.CreateObservableGauge(name, () => Camera is { } running ? read(running) : [], null, help);
    }

    /// <summary>What the gauges read.</summary>
    public Camera? Camera { get; set; }

    public RuleCounters Rules { get; }

    public void CountRestart() => _restarts.Add(1, _name);

    public void CountFrame(string outcome, int count = 1) => _frames.Add(count, _name, new Tag("outcome", outcome));

    public void CountFault(string kind, int count = 1) => _faults.Add(count, _name, new Tag("kind", kind));

    public void CountRequest(DetectionOutcome outcome, int count = 1) => _requests.Add(count, _name, OutcomeTags[(int)outcome]);

    public void RecordStage(Stage stage, TimeSpan elapsed) => _stages.Record(elapsed.TotalSeconds, _name, StageTags[(int)stage]);

    public void CountEvent(CameraEvent raised)
    {
        _events.Add(1, _name, new Tag("type", raised.Type));
        Rules.Count(raised);
    }
}
