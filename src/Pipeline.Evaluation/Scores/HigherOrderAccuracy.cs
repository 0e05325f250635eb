namespace Pipeline.Evaluation.Scores;

/// <summary>
/// HOTA (Luiten et al. 2021): the geometric mean of detection and association accuracy, averaged over 19 overlap thresholds.
/// </summary>
internal static class HigherOrderAccuracy
{
    private const int Thresholds = 19;

    public static (double Hota, double Detection, double Association) Of(IReadOnlyList<MotFrame> frames)
    {
        Dictionary<long, int> truthLength = frames.SelectMany(frame => frame.Truth).CountBy(row => row.Id).ToDictionary();
        Dictionary<long, int> resultLength = frames.SelectMany(frame => frame.Results).CountBy(row => row.Id).ToDictionary();
        int boxes = truthLength.Values.Sum() + resultLength.Values.Sum();

        // Each frame is matched once, preferring the pairs of tracks that agree over the whole video.
        Dictionary<IdPair, double> shared = SharedFrames(frames);
        List<Candidate> matches =
            [.. frames.SelectMany(frame => frame.Match(pair => Agreement(pair.Ids, shared[pair.Ids]) * pair.IoU))];

        var scores = Enumerable.Range(1, Thresholds).Select(step => At(step / (Thresholds + 1.0))).ToList();
        return (scores.Average(s => Math.Sqrt(s.Detection * s.Association)),
            scores.Average(s => s.Detection), scores.Average(s => s.Association));

        (double Detection, double Association) At(double threshold)
        {
            var pairs = matches.Where(match => match.IoU >= threshold).CountBy(match => match.Ids).ToDictionary();
            double hits = pairs.Values.Sum();
            return hits == 0
                ? (0, 0)
                : (hits / (boxes - hits), pairs.Sum(pair => pair.Value * Agreement(pair.Key, pair.Value)) / hits);
        }

        // Frames in common, over frames in either track.
        double Agreement(IdPair ids, double common) => common / (truthLength[ids.Truth] + resultLength[ids.Result] - common);
    }

    /// <summary>
    /// For each pair of tracks, the frames they have in common, each weighted by the pair's share of the overlaps around it.
    /// </summary>
    private static Dictionary<IdPair, double> SharedFrames(IReadOnlyList<MotFrame> frames)
    {
        Dictionary<IdPair, double> shared = [];
        foreach (MotFrame frame in frames)
        {
            double[] ofTruth = new double[frame.Truth.Count], ofResult = new double[frame.Results.Count];
            foreach (Candidate pair in frame.Candidates)
            {
                ofTruth[pair.TruthIndex] += pair.IoU;
                ofResult[pair.ResultIndex] += pair.IoU;
            }

            foreach (Candidate pair in frame.Candidates)
            {
                double share = pair.IoU / (ofTruth[pair.TruthIndex] + ofResult[pair.ResultIndex] - pair.IoU);
                shared[pair.Ids] = shared.GetValueOrDefault(pair.Ids) + share;
            }
        }

        return shared;
    }
}
