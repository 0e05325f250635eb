using Pipeline.Abstractions;

namespace Detectors.Basic.Motion;

/// <summary>Background subtraction for one camera. It starts afresh when the frames change size.</summary>
internal sealed class MotionDetector(MotionOptions options) : IListsClasses, ILearningDetector
{
    public const string Class = "motion";

    private BackgroundSubtractor? _subtractor;
    private TimeSpan _lastTimestamp;

    public IReadOnlyList<string> Classes { get; } = [Class];

    public TimeSpan LongestInterval => TimeSpan.FromSeconds(0.5);

    public IReadOnlyList<Detection> Detect(in Frame frame)
    {
        var grid = CellGrid.Cover(frame.Width, frame.Height, options.Resolution);
        if (grid.Count == 0)
        {
            return [];
        }

        if (_subtractor?.Grid != grid)
        {
            _subtractor = new BackgroundSubtractor(grid, options);
        }

        float elapsedSeconds = (float)Math.Max(0, frame.Timestamp.TotalSeconds - _lastTimestamp.TotalSeconds);
        _lastTimestamp = frame.Timestamp;
        return _subtractor.Detect(frame, elapsedSeconds);
    }
}
