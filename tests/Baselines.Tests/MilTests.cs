using Baselines.Mil;
using Baselines.Search;

namespace Baselines.Tests;

public sealed class MilTests
{
    [Fact]
    public void Selection_greedily_maximizes_the_likelihood_of_the_bags()
    {
        const int Classifiers = 21, Positives = 3, Negatives = 17;
        var random = new Random(1);
        float[][] logOdds = [.. Enumerable.Range(0, Classifiers)
            .Select(_ => Pictures.Values(random, Positives + Negatives).Select(h => 6 * h).ToArray())];
        var boost = new MilBoost(Classifiers, Positives, Negatives);
        for (int m = 0; m < Classifiers; m++)
        {
            boost.SetLogOdds(m, [.. logOdds[m].Select(h => h / MilBoost.Shrinkage)]);
        }

        int[] chosen = new int[8];
        boost.Select(chosen);

        List<int> expected = [];
        double Likelihood(int candidate)
        {
            double[] background =
                [.. logOdds[candidate].Select((h, i) => 1 / (1 + Math.Exp(h + expected.Sum(m => logOdds[m][i]))))];
            return Math.Log(1 - background[..Positives].Aggregate((a, b) => a * b) + MilBoost.MinProbability)
                + background[Positives..].Sum(p => Math.Log(p + MilBoost.MinProbability));
        }

        while (expected.Count < chosen.Length)
        {
            expected.Add(Enumerable.Range(0, Classifiers).Except(expected).MaxBy(Likelihood));
        }

        Assert.Equal(expected, chosen);
    }

    [Fact]
    public void A_stump_gives_the_log_ratio_of_its_two_gaussians_and_no_opinion_far_from_both()
    {
        var stump = new GaussianStump();
        stump.Learn([8, 12], [0, 8], rate: 1);
        float[] values = new float[Vectors.Padded(2)], logOdds = new float[values.Length];
        (values[0], values[1]) = (9, 1000);
        stump.AddLogOdds(values, logOdds);

        static double Density(double x, double mean, double deviation) =>
            Math.Exp(-Math.Pow((x - mean) / deviation, 2) / 2) / deviation;
        Assert.Equal(Math.Log(Density(9, 10, 2) / Density(9, 4, 4)), logOdds[0], 1e-5);
        Assert.Equal(0, logOdds[1]);
    }
}
