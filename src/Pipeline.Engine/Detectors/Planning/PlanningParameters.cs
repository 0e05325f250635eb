namespace Pipeline.Engine.Detectors.Planning;

/// <summary>
/// The constants that decide when and where a detector runs. A cost of 1 is one picture of the size that the model was
/// made for, or one call of a detector that takes only whole frames. An object's size is the root of its box's area.
/// </summary>
internal sealed record PlanningParameters
{
    public static PlanningParameters Default { get; } = new();

    /// <summary>With <c>every: auto</c>, the most that one camera spends on a model each second, on average.</summary>
    public double BudgetPerSecond { get; init; } = 3;

    /// <summary>The same for a detector that takes only whole frames.</summary>
    public double WholeFramesPerSecond { get; init; } = 5;

    /// <summary>How much unspent budget a camera may save for a busy moment.</summary>
    public double MostSaved { get; init; } = 3;

    /// <summary>With a number for <c>every</c>, the most that one turn costs: the whole picture and the crops.</summary>
    public double MostPerFixedTurn { get; init; } = 2.5;

    /// <summary>The cost of a call, whatever its size.</summary>
    public double CallCost { get; init; } = 0.03;

    /// <summary>The cost of a request that the gate stopped.</summary>
    public double GateCost { get; init; } = 0.3;

    /// <summary>The size in the model's pixels to which an object is scaled.</summary>
    public float ObjectSize { get; init; } = 39;

    /// <summary>An object shown at this share of that size still counts as seen.</summary>
    public float LeastShareOfSize { get; init; } = 0.7f;

    /// <summary>The most that a small object is enlarged.</summary>
    public float MostScale { get; init; } = 1.4f;

    /// <summary>The surroundings that a crop includes on each side, in object sizes.</summary>
    public float Context { get; init; } = 0.6f;

    /// <summary>How often the whole picture is searched while anything moves.</summary>
    public double SweepSeconds { get; init; } = 2;

    /// <summary>How often motion that no track explains is checked.</summary>
    public double MotionSeconds { get; init; } = 0.45;

    /// <summary>Motion never gets more urgent than this, so that it cannot starve the tracks.</summary>
    public double MostMotionUrgency { get; init; } = 2.4;

    /// <summary>The cost of a sweep while anything moves, and of an unchanged empty scene's. Others cost 1.</summary>
    public float SweepCost { get; init; } = 0.5f;

    /// <summary>The cost of the first sweep and of each rest period's, if the budget allows and anything has moved.</summary>
    public float CloseSweepCost { get; init; } = 2;

    /// <summary>An empty scene gets a sweep of cost 1 after this many rest periods, since light can change unnoticed.</summary>
    public int MostIdleRests { get; init; } = 6;

    /// <summary>Regions are not merged into one that costs more than this, which would keep the others waiting.</summary>
    public double LargestMerged { get; init; } = 1.25;
}
