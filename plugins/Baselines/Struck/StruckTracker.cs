using Baselines.Haar;
using Baselines.Search;
using Pipeline.Abstractions;

namespace Baselines.Struck;

/// <summary>Hare, Saffari and Torr, "Struck: Structured Output Tracking with Kernels", ICCV 2011.</summary>
internal sealed class StruckTracker : ITracker
{
    private const int Rings = 5;
    private const int Spokes = 16;

    private readonly StruckOptions _options;
    private readonly HaarFeature[] _features;
    private readonly StructuredSvm _svm;
    private readonly IntegralImage _searched, _learned;
    private readonly SearchDisc _disc;
    private readonly Shift[] _examples;
    private readonly FeatureBatch _candidates;
    private readonly float[] _scores;

    public StruckTracker(StruckOptions options, in Frame frame, Box box)
    {
        var grid = TargetGrid.For(box, options.MaxSide);
        _options = options;
        _features = [.. FeaturesOn(grid)];
        _svm = new StructuredSvm(options, _features.Length);
        _examples = [default, .. PolarGrid(2 * options.SearchRadius)];
        _learned = new IntegralImage(grid, 2 * options.SearchRadius);
        _disc = new SearchDisc(options.SearchRadius);
        _searched = new IntegralImage(grid, options.SearchRadius);
        _candidates = new FeatureBatch(_features.Length);
        _scores = new float[_disc.Count + FeatureBatch.Capacity];
        Learn(frame, box);
    }

    public Sighting Locate(in Frame frame, Box predicted)
    {
        _searched.Sample(frame, predicted);
        int runsPerBatch = FeatureBatch.Capacity / SearchDisc.Lanes;
        for (int first = 0; first < _disc.Runs.Length; first += runsPerBatch)
        {
            ReadOnlySpan<Shift> runs = _disc.Runs[first..Math.Min(_disc.Runs.Length, first + runsPerBatch)];
            for (int i = 0; i < _features.Length; i++)
            {
                _searched.Evaluate(_features[i], runs, _candidates.Feature(i));
            }

            _svm.Support.Score(_candidates, _scores.AsSpan(first * SearchDisc.Lanes));
        }

        var (shift, score) = _disc.Best(_scores, _searched.Window);
        return _options.Judge(_searched.Window.BoxAt(shift), Confidence(score));
    }

    public void Learn(in Frame frame, Box box)
    {
        _learned.Sample(frame, box);
        SearchWindow window = _learned.Window;
        SupportPattern pattern = _svm.NewPattern();
        Array.Fill(pattern.Losses, float.NaN);
        for (int i = 0; i < _examples.Length; i++)
        {
            if (window.Shows(_examples[i]))
            {
                pattern.Losses[i] = 1 - window.Grid.IoUAt(_examples[i]);
            }
        }

        for (int k = 0; k < _features.Length; k++)
        {
            Span<float> values = pattern.Boxes.Feature(k);
            for (int i = 0; i < _examples.Length; i++)
            {
                values[i] = _learned.Evaluate(_features[k], _examples[i]);
            }
        }

        _svm.Learn(pattern);
    }

    /// <summary>Six patterns at two sizes on a 4 by 4 grid: 192 features, each from -1 to 1.</summary>
    private static IEnumerable<HaarFeature> FeaturesOn(TargetGrid grid) =>
        from row in Enumerable.Range(1, 4)
        from column in Enumerable.Range(1, 4)
        from size in Enumerable.Range(1, 2)
        from pattern in HaarFeature.Patterns
        let width = size * grid.Width / 5
        let height = size * grid.Height / 5
        let feature = HaarFeature.Of(
            pattern, column * grid.Width / 5 - width / 2, row * grid.Height / 5 - height / 2, width, height)
        select new HaarFeature(
            [.. feature.Rectangles.Select(part => part with { Weight = part.Weight / SearchWindow.LumaRange })]);

    /// <summary>Alternate rings are turned by half a spoke, which covers the disc more evenly.</summary>
    private static IEnumerable<Shift> PolarGrid(int radius) =>
        from ring in Enumerable.Range(1, Rings)
        from spoke in Enumerable.Range(0, Spokes)
        select Shift.Polar((double)radius * ring / Rings, Math.Tau * (spoke + ring % 2 / 2.0) / Spokes);

    /// <summary>Places a score between those of the remembered backgrounds (0) and the remembered targets (1).</summary>
    private float Confidence(float score)
    {
        double targets = 0, backgrounds = 0, weight = 0;
        foreach (SupportVector vector in _svm.Support.All)
        {
            double weighted = vector.Beta * (-vector.Gradient - vector.Pattern.Losses[vector.Box]);
            targets += vector.IsTarget ? weighted : 0;
            backgrounds -= vector.IsTarget ? 0 : weighted;
            weight += vector.IsTarget ? vector.Beta : 0;
        }

        return targets > backgrounds ? (float)((score * weight - backgrounds) / (targets - backgrounds)) : 0;
    }
}
