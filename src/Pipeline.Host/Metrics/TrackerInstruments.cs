using System.Diagnostics;
using System.Diagnostics.Metrics;
using Pipeline.Engine.Options;
using Pipeline.Engine.Tracking;

namespace Pipeline.Host.Metrics;

/// <summary>The series of one tracker in one role on one camera, with its recent figures for the console.</summary>
internal sealed class TrackerInstruments
{
    private const float PrecisionPixels = 20;

    private readonly TagList _tags;
    private readonly Histogram<double> _confidence;
    private readonly Histogram<double> _duration;
    private readonly Histogram<double> _centerError;
    private readonly Histogram<double> _overlap;
    private readonly Counter<long> _lost;
    private long _tracksLost;

    public TrackerInstruments(Meter meter, string camera, TrackerLabel label)
    {
        Label = label;
        _tags = new TagList { { "camera", camera }, { "tracker", label.Name }, { "role", OptionText.Format(label.Role) } };
        meter.CreateObservableGauge(
            "cfltrack_tracker_info", () => new Measurement<int>(1, _tags), null, "1 for each tracker that a camera runs now.");
        _confidence = meter.CreateHistogram(
            "cfltrack_tracker_confidence", null, "The tracker's own confidence in each search.", null, Buckets.Ratio);
        _duration = meter.CreateHistogram("cfltrack_tracker_duration_seconds", null,
            "Time in the tracker for one frame, over all tracks.", null, Buckets.Seconds);
        _centerError = meter.CreateHistogram(
            "cfltrack_center_error_pixels", null, "Distance from the tracker's box to the reference.", null, Buckets.Pixels);
        _overlap = meter.CreateHistogram(
            "cfltrack_overlap_ratio", null, "Overlap of the tracker's box with the reference.", null, Buckets.Ratio);
        _lost = meter.CreateCounter<long>(
            "cfltrack_tracks_lost_total", null, "Times the detector saw a tracked object that this tracker had left.");
        _lost.Add(0, _tags);
    }

    public TrackerLabel Label { get; }

    public RecentMean Confidence { get; } = new();

    public RecentMean Seconds { get; } = new();

    public RecentAccuracy AgainstTruth { get; } = new();

    public RecentAccuracy AgainstDetector { get; } = new();

    public long TracksLost => Interlocked.Read(ref _tracksLost);

    public void RecordConfidence(float confidence)
    {
        _confidence.Record(confidence, _tags);
        Confidence.Add(confidence);
    }

    public void RecordDuration(TimeSpan elapsed)
    {
        _duration.Record(elapsed.TotalSeconds, _tags);
        Seconds.Add(elapsed.TotalSeconds);
    }

    public void RecordAccuracy(bool isAgainstTruth, float centerError, float iou)
    {
        TagList tags = _tags;
        tags.Add("reference", isAgainstTruth ? "truth" : "detector");
        _centerError.Record(centerError, tags);
        _overlap.Record(iou, tags);

        RecentAccuracy recent = isAgainstTruth ? AgainstTruth : AgainstDetector;
        recent.CenterError.Add(centerError);
        recent.Overlap.Add(iou);
        recent.Precision.Add(centerError <= PrecisionPixels ? 1 : 0);
    }

    public void CountLost()
    {
        _lost.Add(1, _tags);
        Interlocked.Increment(ref _tracksLost);
    }
}
