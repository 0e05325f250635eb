using Pipeline.Abstractions;

namespace Detectors.Basic.Motion;

/// <summary>Background subtraction for one camera. It starts afresh when the frames change size.</summary>
internal sealed class MotionDetector(MotionOptions options) : IListsClasses, ILearningDetector
{
    public const string Class = "motion";

    private WatchedScene? _scene;
    private TimeSpan _lastLook;

    public IReadOnlyList<string> Classes { get; } = [Class];

    public TimeSpan LongestInterval => TimeSpan.FromSeconds(0.5);

    public IReadOnlyList<Detection> Detect(in Frame frame)
    {
        var grid = CellGrid.Cover(frame.Width, frame.Height, options.Resolution);
        if (grid.Count == 0)
        {
            return [];
        }

        if (_scene?.Grid != grid)
        {
            _scene = new WatchedScene(grid, options);
        }

        float elapsedSeconds = (float)Math.Max(0, frame.Timestamp.TotalSeconds - _lastLook.TotalSeconds);
        _lastLook = frame.Timestamp;
        return _scene.Look(frame, elapsedSeconds);
    }
}
