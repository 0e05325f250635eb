using Pipeline.Text;

namespace Pipeline.Evaluation.DataSets;

/// <summary>Which results of a MOTChallenge sequence count neither for nor against a tracker.</summary>
/// <param name="sequence">Its name, which says what benchmark it is from.</param>
/// <param name="ignoredRegions">The rows of <c>gt/ignore.txt</c>: places that were left unlabelled.</param>
internal sealed class Unscored(string sequence, IEnumerable<MotRow> ignoredRegions)
{
    private const int NonMotorizedVehicle = 6;

    // MOT16 and later: a person on a vehicle, a static person, a distractor and a reflection.
    private static readonly int[] DistractorClasses = [2, 7, 8, 12];

    // MOT20 added class 6. The two benchmarks before it have such labels too, and count a result on one as false.
    private readonly bool _excusesVehicles =
        !sequence.StartsWith("MOT16", StringComparison.OrdinalIgnoreCase)
        && !sequence.StartsWith("MOT17", StringComparison.OrdinalIgnoreCase);

    private readonly ILookup<long, MotRow> _regions = ignoredRegions.ToLookup(row => row.FrameIndex);

    public static Unscored Default { get; } = new("", []);

    /// <summary>A result that matches such a label is left out.</summary>
    public bool IsDistractor(MotRow label) =>
        label.Score == 0 && (DistractorClasses.Contains(label.Class) || (_excusesVehicles && label.Class == NonMotorizedVehicle));

    /// <summary>Such a result is left out, unless it matches a label.</summary>
    public bool IsInIgnoredRegion(MotRow result) =>
        _regions[result.FrameIndex].Any(region => region.Box.Intersect(result.Box).Area > result.Box.Area / 2);
}
