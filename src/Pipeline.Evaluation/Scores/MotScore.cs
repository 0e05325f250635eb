using Pipeline.Engine.Tracking;
using Pipeline.Evaluation.DataSets;
using Pipeline.Text;

namespace Pipeline.Evaluation.Scores;

/// <summary>How well many objects were followed in one video. The five scores are percentages.</summary>
internal sealed record MotScore(
    double Mota, double Idf1, double Hota, double DetA, double AssA, int FalsePositives, int Misses, int Switches)
{
    // More than any frame's overlaps add up to, so that keeping a match always comes first.
    private const double ContinuationBonus = 1000;

    /// <param name="truth">With at least one row that is not flagged 0.</param>
    public static MotScore Of(IEnumerable<MotRow> truth, IEnumerable<MotRow> results, Unscored? unscored = null)
    {
        List<MotFrame> frames = MotFrame.Group(truth, results, unscored ?? Unscored.Default);
        int labels = frames.Sum(frame => frame.Truth.Count), boxes = frames.Sum(frame => frame.Results.Count);
        (int hits, int switches) = CountHits(frames);
        (double hota, double detection, double association) = HigherOrderAccuracy.Of(frames);
        return new MotScore(
            Mota: 100 * (1 - (double)(labels - hits + boxes - hits + switches) / labels),
            Idf1: 200.0 * CountIdentityHits(frames) / (labels + boxes),
            100 * hota,
            100 * detection,
            100 * association,
            FalsePositives: boxes - hits,
            Misses: labels - hits,
            switches);
    }

    /// <summary>The mean of the scores, and the sum of the counts.</summary>
    public static MotScore Combine(IReadOnlyList<MotScore> all) => new(
        all.Average(s => s.Mota),
        all.Average(s => s.Idf1),
        all.Average(s => s.Hota),
        all.Average(s => s.DetA),
        all.Average(s => s.AssA),
        all.Sum(s => s.FalsePositives),
        all.Sum(s => s.Misses),
        all.Sum(s => s.Switches));

    // CLEAR MOT (Bernardin and Stiefelhagen 2008): match frame by frame, keeping the last frame's pairs while they still overlap.
    private static (int Hits, int Switches) CountHits(List<MotFrame> frames)
    {
        HashSet<IdPair> previous = [];
        Dictionary<long, long> lastResultOf = [];
        int hits = 0, switches = 0;
        foreach (MotFrame frame in frames.Where(frame => frame.Truth.Count > 0 && frame.Results.Count > 0))
        {
            List<Candidate> matches = frame.Match(pair =>
                pair.IoU < MotFrame.MatchIoU ? 0 : pair.IoU + (previous.Contains(pair.Ids) ? ContinuationBonus : 0));
            previous = [.. matches.Select(match => match.Ids)];
            hits += matches.Count;
            foreach ((long truth, long result) in previous)
            {
                switches += lastResultOf.GetValueOrDefault(truth, result) != result ? 1 : 0;
                lastResultOf[truth] = result;
            }
        }

        return (hits, switches);
    }

    // Identity scores (Ristani et al. 2016): pair whole tracks one to one, for the most frames spent together.
    private static int CountIdentityHits(List<MotFrame> frames)
    {
        Dictionary<IdPair, int> together = frames.SelectMany(frame => frame.Candidates)
            .Where(pair => pair.IoU >= MotFrame.MatchIoU).CountBy(pair => pair.Ids).ToDictionary();
        long[] truths = [.. together.Keys.Select(ids => ids.Truth).Distinct().Order()];
        long[] results = [.. together.Keys.Select(ids => ids.Result).Distinct().Order()];
        var assignment = new LinearAssignment();
        assignment.Reset(truths.Length, results.Length);
        foreach ((IdPair ids, int count) in together)
        {
            assignment.Add(Array.BinarySearch(truths, ids.Truth), Array.BinarySearch(results, ids.Result), count);
        }

        return assignment.Solve().ToArray()
            .Select((column, row) =>
                column == LinearAssignment.Unassigned ? 0 : together[new IdPair(truths[row], results[column])]).Sum();
    }
}
