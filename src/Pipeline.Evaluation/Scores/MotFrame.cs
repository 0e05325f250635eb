using Pipeline.Engine.Tracking;
using Pipeline.Evaluation.DataSets;
using Pipeline.Text;

namespace Pipeline.Evaluation.Scores;

/// <summary>A label's identity and a result's.</summary>
internal readonly record struct IdPair(long Truth, long Result);

/// <summary>A label and a result that overlap on one frame, with their places in that frame's lists.</summary>
internal readonly record struct Candidate(int TruthIndex, int ResultIndex, IdPair Ids, double IoU);

/// <summary>One frame's labels and results, and every pair of them that overlaps.</summary>
internal sealed class MotFrame
{
    /// <summary>The least IoU of a match, for MOTA and IDF1.</summary>
    public const double MatchIoU = 0.5;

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

    /// <summary>The frames in order, without the labels flagged 0 and without the results that are not to be scored.</summary>
    public static List<MotFrame> Group(IEnumerable<MotRow> truth, IEnumerable<MotRow> results, Unscored unscored)
    {
        ILookup<long, MotRow> labels = truth.ToLookup(row => row.FrameIndex), found = results.ToLookup(row => row.FrameIndex);
        return [.. labels.Concat(found).Select(rows => rows.Key).Distinct().Order()
            .Select(i => Scored([.. labels[i]], [.. found[i]], unscored))];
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

    private static MotFrame Scored(MotRow[] truth, MotRow[] results, Unscored unscored)
    {
        if (truth.Any(unscored.IsDistractor) || results.Any(unscored.IsInIgnoredRegion))
        {
            var labelOf = new MotFrame(truth, results).Match(pair => pair.IoU >= MatchIoU ? pair.IoU : 0)
                .ToDictionary(pair => pair.ResultIndex, pair => truth[pair.TruthIndex]);
            results = [.. results.Where((row, index) =>
                labelOf.TryGetValue(index, out MotRow label) ? !unscored.IsDistractor(label) : !unscored.IsInIgnoredRegion(row))];
        }

        return new MotFrame([.. truth.Where(row => row.Score != 0)], results);
    }
}
