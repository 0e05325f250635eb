using Pipeline.Abstractions;

namespace Detectors.Basic.Motion;

/// <summary>
/// Watches frames of one size. When the whole picture changes it starts a new view, and keeps the one before for a while:
/// darkness, glare and a lorry before the lens all pass, and what was parked is then still an object.
/// </summary>
internal sealed class BackgroundSubtractor(CellGrid grid, MotionOptions options)
{
    private const float FormerViewSeconds = 60;

    // A view that has lasted this long replaces the former one, however long that had lasted.
    private const float SettledSeconds = 20;

    // Noise does not double from one frame to the next. To come back, a view must fit about as well as it did.
    private const float MostNoiseGrowth = 2;
    private const float MostNoiseGrowthOnReturn = 1.2f;

    private readonly ReducedPicture _picture = new(grid);
    private View? _view, _former;
    private float _formerSecondsLeft;

    public CellGrid Grid => grid;

    public IReadOnlyList<Detection> Detect(in Frame frame, float elapsedSeconds)
    {
        _picture.Read(frame);
        if (_view is null)
        {
            _view = new View(grid, options, _picture.Channels);
            return [];
        }

        _formerSecondsLeft = MathF.Max(0, _formerSecondsLeft - elapsedSeconds);
        if (_formerSecondsLeft > 0 && _former!.Detect(elapsedSeconds, MostNoiseGrowthOnReturn) is { } regained)
        {
            (_view, _former) = (_former, _view);
            _formerSecondsLeft = 0;
            return regained;
        }

        if (_view.Detect(elapsedSeconds, MostNoiseGrowth) is { } detections)
        {
            return detections;
        }

        if (_formerSecondsLeft == 0 || _view.Seconds > SettledSeconds || _former!.Seconds == 0)
        {
            (_view, _former) = (_former ?? new View(grid, options, _picture.Channels), _view);
            _formerSecondsLeft = FormerViewSeconds;
        }

        _view.Restart();
        return [];
    }
}
