using Pipeline.Engine.Tracking;
using Pipeline.Text;

namespace Pipeline.Evaluation.Scores;

/// <summary>A label's identity and a result's.</summary>
internal readonly record struct IdPair(long Truth, long Result);

/// <summary>A label and a result that overlap on one frame, with their places in that frame's lists.</summary>
internal readonly record struct Candidate(int TruthIndex, int ResultIndex, IdPair Ids, double Overlap);

/// <summary>One frame's labels and results, and every pair of them that overlaps.</summary>
internal sealed class MotFrame
{
    /// <summary>The least overlap of a match, for MOTA and IDF1.</summary>
    public const double MatchIoU = 0.5;

    // MOT16 and later: a person on a vehicle, a static person, a distractor and a reflection.
    private static readonly int[] DistractorClasses = [2, 7, 8, 12];

    private MotFrame(MotRow[] truth, MotRow[] results)
    {
        Truth = truth;
        Results = results;
        List<Candidate> candidates = [];
        for (int t = 0; t < truth.Length; t++)
        {
            for (int r = 0; r < results.Length; r++)
            {
                if (Overlaps.Between(truth[t].Box, results[r].Box) is > 0 and double iou)
                {
                    candidates.Add(new Candidate(t, r, new IdPair(truth[t].Id, results[r].Id), iou));
                }
            }
        }

        Candidates = candidates;
    }

    public IReadOnlyList<MotRow> Truth { get; }

    public IReadOnlyList<MotRow> Results { get; }

    public IReadOnlyList<Candidate> Candidates { get; }

    /// <summary>The frames in order, without the labels flagged 0 and without the results that follow a distractor.</summary>
    public static List<MotFrame> Group(IEnumerable<MotRow> truth, IEnumerable<MotRow> results)
    {
        ILookup<long, MotRow> labels = truth.ToLookup(row => row.FrameIndex), found = results.ToLookup(row => row.FrameIndex);
        return [.. labels.Concat(found).Select(rows => rows.Key).Distinct().Order()
            .Select(i => Scored([.. labels[i]], [.. found[i]]))];
    }

    /// <summary>The one-to-one pairs with the greatest total gain. A gain of zero forbids a pair.</summary>
    public List<Candidate> Match(Func<Candidate, double> gain)
    {
        var assignment = new LinearAssignment();
        assignment.Reset(Truth.Count, Results.Count);
        foreach (Candidate candidate in Candidates)
        {
            assignment.Add(candidate.TruthIndex, candidate.ResultIndex, gain(candidate));
        }

        int[] resultOf = assignment.Solve().ToArray();
        return [.. Candidates.Where(candidate => resultOf[candidate.TruthIndex] == candidate.ResultIndex)];
    }

    private static MotFrame Scored(MotRow[] truth, MotRow[] results)
    {
        if (truth.Any(IsDistractor))
        {
            HashSet<int> excused = [.. new MotFrame(truth, results).Match(pair => pair.Overlap >= MatchIoU ? pair.Overlap : 0)
                .Where(pair => IsDistractor(truth[pair.TruthIndex])).Select(pair => pair.ResultIndex)];
            results = [.. results.Where((_, index) => !excused.Contains(index))];
        }

        return new MotFrame([.. truth.Where(row => row.Score != 0)], results);
    }

    private static bool IsDistractor(MotRow label) => label.Score == 0 && DistractorClasses.Contains(label.Class);
}
