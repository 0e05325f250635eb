using Pipeline.Abstractions;
using Pipeline.Engine.Motion;
using Pipeline.Engine.Video;

namespace Pipeline.Engine.Detectors.Planning;

/// <summary>
/// Decides whether one camera's detector runs on a frame, and where. It goes by video time and stated costs alone,
/// so a file gives the same plan on every run.
/// </summary>
internal sealed class DetectionPlanner(PlanningParameters parameters)
{
    private const double MostNeed = 4;

    private readonly RegionSelector _selector = new();
    private readonly List<DetectionRegion> _regions = [];
    private double _budget = parameters.MostSaved;
    private double? _advancedTo;
    private double _sweptAt = double.NegativeInfinity;
    private double _fullySweptAt = double.NegativeInfinity;
    private double _restEndedAt = double.NegativeInfinity;
    private double _movedAt = double.NegativeInfinity;
    private double _askedAt = double.NegativeInfinity;
    private double _cost;
    private bool _isRestOver;
    private bool _isIdleSweep;

    /// <summary>Adds to the budget. Time in a model's queue earns none, so cameras ask for less when it is overloaded.</summary>
    public void Advance(double now, DetectorTraits? traits, bool isQueued)
    {
        double rate = isQueued ? 0 : traits?.Model is null ? parameters.WholeFramesPerSecond : parameters.BudgetPerSecond;
        _budget = Math.Min(parameters.MostSaved, _budget + rate * (now - (_advancedTo ?? now)));
        _advancedTo = now;
    }

    /// <param name="isFixedTurn">The detector runs in any case, and only where is left to decide.</param>
    /// <param name="restSeconds">The longest time between two sweeps of the whole picture.</param>
    /// <returns>Whether the detector should run.</returns>
    public bool Plan(in TimedFrame current, DetectorTraits? traits, SceneDemand demand, bool isFixedTurn, double restSeconds)
    {
        _regions.Clear();
        _selector.Clear();
        _cost = 1;
        _isRestOver = current.Now - _restEndedAt >= restSeconds;
        _isIdleSweep = false;
        if (traits is not { } known || (isFixedTurn && known.Model is null))
        {
            return true;
        }

        RegionGeometry? geometry = known.Model is null ? null : new(known.Model, current.Frame.Bounds, parameters);
        double dueFrom = isFixedTurn ? 0 : 1;
        bool isDue = AddObjects(demand, geometry, dueFrom) | AddMotion(current, demand, geometry, dueFrom);
        double sweepUrgency = _movedAt > _sweptAt ? (current.Now - _sweptAt) / parameters.SweepSeconds : 0;
        sweepUrgency = current.Now - _askedAt >= known.LongestIntervalSeconds ? Math.Max(1, sweepUrgency) : sweepUrgency;
        if (geometry is not { } shapes)
        {
            return (isDue || sweepUrgency >= 1 || _isRestOver) && _budget >= 1;
        }

        if (isFixedTurn || _isRestOver)
        {
            // Spare budget buys a closer view, for small things that stand still. A scene that has not changed has no new ones.
            bool hasChanged = _movedAt >= _fullySweptAt;
            bool isCloser = !isFixedTurn && hasChanged && _budget >= parameters.CloseSweepCost;
            _isIdleSweep = !isFixedTurn && !hasChanged && demand.Objects.Count == 0
                && current.Now - _fullySweptAt < parameters.MostIdleRests * restSeconds;
            float cost = isCloser ? parameters.CloseSweepCost : _isIdleSweep ? parameters.SweepCost : 1;
            _selector.Add(shapes.Sweep(cost), double.PositiveInfinity, shapes);
        }
        else if (sweepUrgency >= 1)
        {
            _selector.Add(shapes.Sweep(parameters.SweepCost), sweepUrgency, shapes);
        }

        _cost = isFixedTurn
            ? _selector.Select(parameters.MostPerFixedTurn, parameters.MostPerFixedTurn, shapes, _regions)
            : _selector.Select(_budget, parameters.LargestMerged, shapes, _regions);
        return _regions.Count > 0;
    }

    /// <summary>Writes the last plan into a request.</summary>
    public void Fill(DetectionRequest request)
    {
        request.Regions.Clear();
        request.Regions.AddRange(_regions);
        request.Cost = _cost;
        request.BypassGate = _isRestOver;
        request.Need = Math.Clamp(_selector.Count, 1, MostNeed);
    }

    /// <summary>Charges an answered request, and notes what it covered.</summary>
    public void Record(DetectionRequest answer, SceneDemand demand)
    {
        Box frame = answer.Input.Frame.Bounds;
        double now = answer.Input.Now;
        _askedAt = now;
        _budget = Math.Max(-parameters.MostSaved, _budget - (answer.Gated ? parameters.GateCost : answer.Cost));
        if (answer.Gated)
        {
            // Motion stays unchecked, since a gate may need a second frame to be sure of it.
            _sweptAt = now;
            return;
        }

        RegionGeometry? geometry = answer.Traits.Model is { } model ? new(model, frame, parameters) : null;
        float scale = answer.ScaleAt(frame);
        _sweptAt = scale < geometry?.Sweep(parameters.SweepCost).Scale ? _sweptAt : now;
        _fullySweptAt = scale < geometry?.Sweep(1).Scale ? _fullySweptAt : now;
        _restEndedAt = _isIdleSweep ? _sweptAt : Math.Max(_restEndedAt, _fullySweptAt);

        // Only where something moves, so that motion which begins elsewhere is checked at once.
        foreach (ActiveArea area in demand.ActiveAreas)
        {
            Box box = area.Box;
            if (!(answer.ScaleAt(box) < parameters.LeastShareOfSize * geometry?.ScaleForMotion(box)))
            {
                float margin = 2 * parameters.Context * MathF.Max(parameters.ObjectSize, MathF.Min(box.Width, box.Height));
                demand.Activity!.MarkChecked(
                    Box.FromCenter(box.CenterX, box.CenterY, box.Width + margin, box.Height + margin), now);
            }
        }
    }

    private bool AddObjects(SceneDemand demand, RegionGeometry? geometry, double leastUrgency)
    {
        bool any = false;
        foreach (var (box, uncertainty, urgency) in demand.Objects)
        {
            any |= urgency >= leastUrgency;
            if (urgency >= leastUrgency && geometry is { } shapes)
            {
                _selector.Add(shapes.Around(box, uncertainty, shapes.ScaleFor(box)), urgency, shapes);
            }
        }

        return any;
    }

    private bool AddMotion(in TimedFrame current, SceneDemand demand, RegionGeometry? geometry, double leastUrgency)
    {
        bool any = false;
        foreach (ActiveArea area in demand.ActiveAreas)
        {
            if (demand.Ignore?.Invoke(new Detection(area.Box, 1, ""), current.Frame.Width, current.Frame.Height) == true)
            {
                continue;
            }

            _movedAt = current.Now;
            double urgency = Math.Min(parameters.MostMotionUrgency, (current.Now - area.CheckedAt) / parameters.MotionSeconds);
            any |= urgency >= leastUrgency;
            if (urgency >= leastUrgency && geometry is { } shapes)
            {
                _selector.Add(shapes.Around(area.Box, 0, shapes.ScaleForMotion(area.Box)), urgency, shapes);
            }
        }

        return any;
    }
}
