namespace Pipeline.Engine.Detectors.Planning;

/// <summary>Merges the regions that are due wherever one call is cheaper than two, and picks those worth their cost.</summary>
internal sealed class RegionSelector
{
    // It bounds the search for pairs, and is more than a turn's budget buys.
    private const int MostCandidates = 32;

    private readonly List<Candidate> _candidates = [];

    public int Count => _candidates.Count;

    public void Clear() => _candidates.Clear();

    /// <param name="urgency">The time since it was seen, over the time allowed.</param>
    public void Add(DetectionRegion region, double urgency, in RegionGeometry geometry)
    {
        // Error grows with waiting, so the loss adds up with its square. Ranking by that over cost loses least in all.
        if (region.Box.IsValid)
        {
            _candidates.Add(new Candidate(region, geometry.Cost(region), urgency * urgency));
        }
    }

    /// <summary>Takes the best regions in order, and stops at the first that the budget does not cover.</summary>
    /// <returns>Their cost.</returns>
    public double Select(double budget, double largest, in RegionGeometry geometry, List<DetectionRegion> into)
    {
        Rank();
        if (_candidates.Count > MostCandidates)
        {
            _candidates.RemoveRange(MostCandidates, _candidates.Count - MostCandidates);
        }

        while (MergeBestPair(largest, geometry))
        {
        }

        Rank();
        double spent = 0;
        foreach (Candidate candidate in _candidates)
        {
            // The first may overdraw the budget, or one that costs more than can be saved up would block the rest for good.
            if ((spent > 0 ? spent + candidate.Cost : Math.Min(candidate.Cost, largest)) > budget)
            {
                break;
            }

            into.Add(geometry.Fill(candidate.Region));
            spent += candidate.Cost;
        }

        return spent;
    }

    private void Rank() => _candidates.Sort(static (a, b) => (b.Value / b.Cost).CompareTo(a.Value / a.Cost));

    private bool MergeBestPair(double largest, in RegionGeometry geometry)
    {
        int first = -1, second = -1;
        double bestSaving = 0;
        for (int i = 0; i < _candidates.Count; i++)
        {
            for (int k = i + 1; k < _candidates.Count; k++)
            {
                double cost = geometry.Cost(RegionGeometry.Union(_candidates[i].Region, _candidates[k].Region));
                double saving = _candidates[i].Cost + _candidates[k].Cost - cost;
                if (saving > bestSaving && cost <= largest)
                {
                    (first, second) = (i, k);
                    bestSaving = saving;
                }
            }
        }

        if (first >= 0)
        {
            DetectionRegion both = RegionGeometry.Union(_candidates[first].Region, _candidates[second].Region);
            _candidates[first] = new Candidate(both, geometry.Cost(both), _candidates[first].Value + _candidates[second].Value);
            _candidates.RemoveAt(second);
        }

        return first >= 0;
    }

    private readonly record struct Candidate(DetectionRegion Region, double Cost, double Value);
}
