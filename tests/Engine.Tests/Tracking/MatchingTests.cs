using Pipeline.Engine.Tracking;
using Pipeline.Engine.Tracking.Matching;

namespace Engine.Tests.Tracking;

public sealed class MatchingTests
{
    [Fact]
    public void An_assignment_gains_as_much_as_the_best_of_all_pairings()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 1500; trial++)
        {
            // Whole numbers give ties, and the negative ones are pairs that are not allowed.
            double[,] gains = new double[random.Next(7), random.Next(7)];
            for (int i = 0; i < gains.Length; i++)
            {
                gains[i / gains.GetLength(1), i % gains.GetLength(1)] = trial % 2 == 0
                    ? random.Next(-2, 4)
                    : random.NextDouble() - 0.2;
            }

            var pairs = LinearAssignment.Maximize(gains).Index()
                .Where(pair => pair.Item != LinearAssignment.Unassigned).ToArray();

            Assert.Distinct(pairs.Select(pair => pair.Item));
            Assert.All(pairs, pair => Assert.True(gains[pair.Index, pair.Item] > 0));
            Assert.Equal(BestTotal(gains, 0, 0), pairs.Sum(pair => gains[pair.Index, pair.Item]), 1e-9);
        }
    }

    [Fact]
    public void A_gain_that_is_not_a_number_allows_nothing() =>
        Assert.Equal([-1, 1], LinearAssignment.Maximize(new[,] { { double.NaN, double.PositiveInfinity }, { double.NaN, 1 } }));

    [Fact]
    public void The_index_finds_just_the_boxes_that_a_full_scan_finds()
    {
        var random = new Random(2);
        var index = new BoxIndex();
        Box Any() => new(random.Next(-20, 100), random.Next(-20, 100), random.Next(1, 60), random.Next(1, 60));
        for (int trial = 0; trial < 300; trial++)
        {
            Box[] boxes = [.. Enumerable.Range(0, random.Next(30)).Select(_ => Any())];
            index.Clear();
            boxes.Index().ToList().ForEach(entry => index.Add(entry.Index, entry.Item));
            Box area = Any();

            Assert.Equal(
                Enumerable.Range(0, boxes.Length).Where(i => boxes[i].IoU(area) > 0), index.Touching(area).ToArray().Order());
        }
    }

    private static double BestTotal(double[,] gains, int row, int usedColumns) => row == gains.GetLength(0)
        ? 0
        : Enumerable.Range(0, gains.GetLength(1)).Where(column => (usedColumns & (1 << column)) == 0)
            .Select(column => gains[row, column] + BestTotal(gains, row + 1, usedColumns | (1 << column)))
            .Append(BestTotal(gains, row + 1, usedColumns)).Max();
}
