using System.Numerics;
using Pipeline.Abstractions;

namespace Cfl.Limited.Hog;

/// <summary>The paper's filter over several channels, with an estimate of shape and a wider search for a lost target.</summary>
internal sealed class HogTracker : ITracker, IInspectable
{
    /// <summary>In pixels: a smaller target is tracked with its surroundings.</summary>
    private const float SmallestWindowed = 13;

    /// <summary>How far off, in cells and in size, the search's features may be and still serve for learning.</summary>
    private const float ReuseCells = TargetSearch.CenteredCells + 1, ReuseZoom = 1.06f;

    private const float EarlyFrames = 4, MaxRate = 0.5f, RelearnRate = 0.8f;

    /// <summary>The weight of a detector's size against the tracker's own, unless they differ by more than the ratio.</summary>
    private const float CorrectionShare = 0.3f, MaxDisagreement = 1.5f;

    /// <summary>A target with less of itself in the picture is leaving: learning it would learn the background.</summary>
    private const float LeastVisible = 0.55f;

    private readonly ThreadLocal<HogWorkspace> _workspaces;
    private readonly HogOptions _options;
    private readonly HogTuning _tuning;
    private readonly AppearanceModel _appearance;
    private readonly ShapeEstimator? _shape;
    private readonly LongTermMemory? _memory;
    private readonly bool _isDetected;
    private bool _isRecalled;
    private readonly SearchState _state;
    private readonly SearchSnapshot _snapshot;
    private readonly TargetSearch _search;
    private float _cellPerSize, _leastVisible;
    private long _frames, _framesAtUpdate;
    private TimeSpan _updateTime;
    private Match _match;
    private Box _sighted;

    /// <param name="isDetected">
    /// Whether a detector gives the shape and the worker predicts the motion, which saves both here.
    /// </param>
    public HogTracker(HogOptions options, in Frame frame, Box box, bool isDetected)
    {
        _workspaces = HogWorkspace.Of(options.Preset, isDetected);
        HogWorkspace work = _workspaces.Value!;
        _isDetected = isDetected;
        _options = options;
        _tuning = work.Tuning;
        _updateTime = frame.Timestamp;
        _cellPerSize = NaturalCell(box) / SizeOf(box);
        _leastVisible = LeastVisibleFor(frame, box);
        var window = SearchWindow.At(frame, CenterOf(box), NaturalCell(box));
        _appearance = new AppearanceModel(work, frame, window, AspectOf(box));
        _shape = options.Scale ? new ShapeEstimator(work, frame, window, box, _appearance.Extent, isDetected) : null;
        _appearance.Correlate(work, frame, window);
        _state = new SearchState(_tuning, _appearance.Pick(work, window, Priors.Even, 0).Strength, window.Center);
        _memory = isDetected || options.SearchRadius == 0 ? null : new(work, _appearance, (float)options.SearchRadius);
        _snapshot = new SearchSnapshot(work);
        _search = new TargetSearch(_appearance, _state, _snapshot, (float)options.SearchRadius, triesSecondPeak: !isDetected);
    }

    public Sighting Locate(in Frame frame, Box predicted)
    {
        HogWorkspace work = _workspaces.Value!;
        _state.Begin(frame);
        float cell = _cellPerSize * SizeOf(predicted);
        Vector2 expected = CenterOf(predicted) + (_isDetected ? default : _state.ExpectedMove);
        (_match, float confidence) = _search.Run(work, frame, predicted, Inside(frame, expected), cell);
        Vector2 center = Inside(frame, _match.Center);
        _sighted = Box.FromCenter(center.X, center.Y, predicted.Width, predicted.Height);
        SightingStatus status = _state.Classify(confidence, Vector2.Distance(center, expected) / (cell * _tuning.TargetCells));
        if (status == SightingStatus.Found && VisibleShare(frame, _sighted) < _leastVisible)
        {
            status = SightingStatus.Uncertain;
        }

        if (confidence < _tuning.WideSearchBelow)
        {
            _memory?.NoteInterruption();
        }

        _isRecalled = false;
        if (_memory?.Search(work, frame, center, _state.Frames) is { } recalled)
        {
            _isRecalled = true;
            _match = recalled;
            center = Inside(frame, recalled.Center);
            _sighted = Box.FromCenter(center.X, center.Y, _memory.LastMatch.Box.Width, _memory.LastMatch.Box.Height);
            return _state.Report(new Sighting(_sighted, _tuning.RedetectAbove, SightingStatus.Found));
        }

        if (_shape is not null && status != SightingStatus.Lost)
        {
            Box fitted = Fit(work, frame, _shape, status, cell);
            center = Inside(frame, CenterOf(fitted));
            _sighted = Box.FromCenter(center.X, center.Y, fitted.Width, fitted.Height);
        }

        return _state.Report(new Sighting(_sighted, MathF.Min(1, confidence), status));
    }

    public void Learn(in Frame frame, Box box)
    {
        bool searched = _match.Window.IsOn(frame);
        if (searched && _isRecalled)
        {
            Relearn(frame, box);
            return;
        }

        if (!searched || (box.Width, box.Height) != (_sighted.Width, _sighted.Height))
        {
            AdoptShape(frame, box, searched ? SizeOf(_sighted) : SizeOf(box));
        }

        float cell = _cellPerSize * SizeOf(box);
        bool agrees = searched && Vector2.Distance(_match.Center, CenterOf(box)) <= TargetSearch.CenteredCells * cell;
        _state.Confirm(CenterOf(box), cell * _tuning.TargetCells, agrees ? _match : null);
        if (!agrees)
        {
            _memory?.NoteInterruption();
        }

        bool isDue = IsUpdateDue(frame) || !agrees;
        _frames++;
        if (isDue)
        {
            float boost = MathF.Max(1, _tuning.EarlyBoost / (1 + _frames / EarlyFrames));
            Update(frame, box, MathF.Min(MaxRate, (float)_options.LearningRate * boost * (_frames - _framesAtUpdate)));
        }

        _match = default;
    }

    /// <summary>Replaces most of the model, once the box has been on something else or on only a part of the target.</summary>
    public void Relearn(in Frame frame, Box box)
    {
        _cellPerSize = NaturalCell(box) / SizeOf(box);
        _state.Confirm(CenterOf(box), NaturalCell(box) * _tuning.TargetCells, null);
        _appearance.ForgetAnchor();
        _frames++;
        Update(frame, box, _options.LearningRate > 0 ? RelearnRate : 0);
        _match = default;
    }

    public TrackerView Inspect() => _snapshot.View(_appearance.Picture(_workspaces.Value!));

    private static Vector2 CenterOf(Box box) => new(box.CenterX, box.CenterY);

    private static Vector2 Inside(in Frame frame, Vector2 point) =>
        Vector2.Clamp(point, Vector2.Zero, new(frame.Width, frame.Height));

    private static float AspectOf(Box box) =>
        Math.Clamp(box.Width / box.Height, 1 / ChannelSolver.MaxAspect, ChannelSolver.MaxAspect);

    /// <summary>The square root of the area, of a box that is widened to the thinnest shape that a filter can have.</summary>
    private static float SizeOf(Box box) => MathF.Max(
        MathF.Max(1, MathF.Sqrt(box.Width) * MathF.Sqrt(box.Height)),
        MathF.Max(box.Width, box.Height) / MathF.Sqrt(ChannelSolver.MaxAspect));

    private static float VisibleShare(in Frame frame, Box box) => box.Intersect(frame.Bounds).Area / box.Area;

    private static float LeastVisibleFor(in Frame frame, Box box) => MathF.Min(LeastVisible, 0.8f * VisibleShare(frame, box));

    private void Update(in Frame frame, Box box, float rate)
    {
        HogWorkspace work = _workspaces.Value!;
        float cell = _cellPerSize * SizeOf(box);
        SearchWindow window = _match.Window.OrAt(frame, CenterOf(box), cell, ReuseCells, ReuseZoom);
        _appearance.Aspect = AspectOf(box);
        _appearance.Learn(work, frame, window, CenterOf(box), rate);
        _memory?.Learn(work, window, box, cell, rate);
        _shape?.Learn(work, frame, box, cell, _appearance.Extent, rate);
        _updateTime = frame.Timestamp;
        _framesAtUpdate = _frames;
    }

    private Box Fit(HogWorkspace work, in Frame frame, ShapeEstimator shape, SightingStatus status, float cell)
    {
        // The filters are exact on a rigid target. The outline counts for more, the more the target changes.
        const float UncertainWeight = 0.66f;
        float weight = MathF.Pow(Math.Clamp(_state.Rigidity(_match), 0.3f, 3), -0.7f);
        return status == SightingStatus.Uncertain ? shape.FitOutline(work, frame, _sighted, UncertainWeight * weight)
            : IsUpdateDue(frame) ? shape.FitOutline(work, frame, shape.Resize(work, frame, _sighted, cell), weight)
            : shape.Carry(_sighted);
    }

    private float NaturalCell(Box box) => MathF.Max(SmallestWindowed, SizeOf(box)) / _tuning.TargetCells;

    private bool IsUpdateDue(in Frame frame) =>
        _frames - _framesAtUpdate >= _tuning.UpdateFrames - 1
        || (frame.Timestamp - _updateTime).TotalSeconds >= _tuning.UpdateSeconds;

    /// <summary>A detector's box sways with arms and legs, so the window takes over only a part of its change of size.</summary>
    private void AdoptShape(in Frame frame, Box box, float sizeSeen)
    {
        float cell = _cellPerSize * sizeSeen, ratio = NaturalCell(box) / cell;
        cell *= MathF.Max(ratio, 1 / ratio) > MaxDisagreement ? ratio : MathF.Pow(ratio, CorrectionShare);
        _cellPerSize = cell / SizeOf(box);
        _leastVisible = LeastVisibleFor(frame, box);
        _appearance.Aspect = AspectOf(box);
    }
}
