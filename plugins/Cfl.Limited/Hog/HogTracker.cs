using System.Numerics;
using Pipeline.Abstractions;

namespace Cfl.Limited.Hog;

/// <summary>
/// The paper's filter over several channels, with a second filter for size and a wider search for a lost target.
/// </summary>
internal sealed class HogTracker : ITracker, IInspectable
{
    /// <summary>In pixels: a smaller target is tracked with its surroundings, and no box is shrunk below the second.</summary>
    private const float SmallestWindowed = 13, SmallestSize = 6;

    /// <summary>How far off, in cells and in size, the search's features may be and still serve for learning.</summary>
    private const float ReuseCells = TargetSearch.CenteredCells + 1, ReuseZoom = 1.06f;

    /// <summary>The same for the pyramid, which can be shifted in size but not in place.</summary>
    private const float PyramidReuseCells = 0.5f, PyramidReuseZoom = 1.15f;

    /// <summary>The model is updated at least every this many frames, whatever their timestamps.</summary>
    private const int UpdateFrames = 2;

    private const float EarlyFrames = 4, MaxRate = 0.5f;

    /// <summary>The weight of a detector's size against the tracker's own, unless they differ by more than the ratio.</summary>
    private const float CorrectionShare = 0.3f, MaxDisagreement = 1.5f;

    /// <summary>A target with less of itself in the picture is leaving: learning it would learn the background.</summary>
    private const float LeastVisible = 0.55f;

    private readonly ThreadLocal<HogWorkspace> _workspaces;
    private readonly HogOptions _options;
    private readonly HogTuning _tuning;
    private readonly AppearanceModel _appearance;
    private readonly ScaleFilter? _scale;
    private readonly SearchState _state;
    private readonly SearchSnapshot _snapshot;
    private readonly TargetSearch _search;
    private float _cellPerSize, _leastVisible;
    private long _frames, _framesAtUpdate;
    private TimeSpan _updateTime;
    private Match _match;
    private SearchWindow _scaleWindow;
    private Box _sighted;

    public HogTracker(ThreadLocal<HogWorkspace> workspaces, HogOptions options, in Frame frame, Box box)
    {
        HogWorkspace work = workspaces.Value!;
        _workspaces = workspaces;
        _options = options;
        _tuning = work.Tuning;
        _updateTime = frame.Timestamp;
        _cellPerSize = NaturalCell(box) / SizeOf(box);
        _leastVisible = LeastVisibleFor(frame, box);
        var window = SearchWindow.At(frame, CenterOf(box), NaturalCell(box));
        _appearance = new AppearanceModel(work, frame, window, AspectOf(box));
        _scale = options.Scale ? new ScaleFilter(work, frame, window, _appearance.Extent) : null;
        _appearance.Correlate(work, frame, window);
        _state = new SearchState(_tuning, _appearance.Pick(work, window, Priors.Even, 0).Strength, window.Center);
        _snapshot = new SearchSnapshot(work);
        _search = new TargetSearch(_appearance, _state, _snapshot, (float)options.SearchRadius);
    }

    public Sighting Locate(in Frame frame, Box predicted)
    {
        HogWorkspace work = _workspaces.Value!;
        _state.Begin(frame);
        float cell = _cellPerSize * SizeOf(predicted);
        (_match, float confidence) = _search.Run(work, frame, predicted, Inside(frame, CenterOf(predicted)), cell);
        Vector2 center = Inside(frame, _match.Center);
        _sighted = Box.FromCenter(center.X, center.Y, predicted.Width, predicted.Height);
        float jump = Vector2.Distance(center, CenterOf(predicted)) / (cell * _tuning.TargetCells);
        SightingStatus status = _state.Classify(confidence, jump);
        if (status == SightingStatus.Found && VisibleShare(frame, _sighted) < _leastVisible)
        {
            status = SightingStatus.Uncertain;
        }

        _scaleWindow = default;
        if (status == SightingStatus.Found && _scale is not null && IsUpdateDue(frame))
        {
            _scaleWindow = SearchWindow.At(frame, center, cell);
            float least = MathF.Min(1, SmallestSize / SizeOf(predicted));
            float most = MathF.Max(1, MathF.Min(frame.Width / predicted.Width, frame.Height / predicted.Height));
            float growth = Math.Clamp(_scale.Estimate(work.Pyramid, frame, _scaleWindow), least, most);
            _sighted = Box.FromCenter(center.X, center.Y, predicted.Width * growth, predicted.Height * growth);
        }

        return _state.Report(new Sighting(_sighted, MathF.Min(1, confidence), status));
    }

    public void Learn(in Frame frame, Box box)
    {
        HogWorkspace work = _workspaces.Value!;
        Vector2 center = CenterOf(box);
        bool searched = _match.Window.IsOn(frame);
        if (!searched || (box.Width, box.Height) != (_sighted.Width, _sighted.Height))
        {
            AdoptShape(frame, box, searched ? SizeOf(_sighted) : SizeOf(box));
        }

        float cell = _cellPerSize * SizeOf(box);
        bool agrees = searched && Vector2.Distance(_match.Center, center) <= TargetSearch.CenteredCells * cell;
        _state.Confirm(center, cell * _tuning.TargetCells, agrees ? _match : null);
        bool isDue = IsUpdateDue(frame) || !agrees;
        _frames++;
        if (isDue)
        {
            float boost = MathF.Max(1, _tuning.EarlyBoost / (1 + _frames / EarlyFrames));
            float rate = MathF.Min(MaxRate, (float)_options.LearningRate * boost * (_frames - _framesAtUpdate));
            _appearance.Learn(work, frame, _match.Window.OrAt(frame, center, cell, ReuseCells, ReuseZoom), center, rate);
            SearchWindow scaleWindow = _scaleWindow.OrAt(frame, center, cell, PyramidReuseCells, PyramidReuseZoom);
            _scale?.Learn(work.Pyramid, frame, scaleWindow, cell, _tuning.ScaleRate * rate);
            _updateTime = frame.Timestamp;
            _framesAtUpdate = _frames;
        }

        _match = default;
        _scaleWindow = default;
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

    private float NaturalCell(Box box) => MathF.Max(SmallestWindowed, SizeOf(box)) / _tuning.TargetCells;

    private bool IsUpdateDue(in Frame frame) =>
        _frames - _framesAtUpdate >= UpdateFrames - 1 || (frame.Timestamp - _updateTime).TotalSeconds >= _tuning.UpdateSeconds;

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
