using Evaluation.Tests.DataSets;
using Pipeline.Evaluation.DataSets;
using Pipeline.Evaluation.Scores;
using Pipeline.Text;

namespace Evaluation.Tests.Scores;

public sealed class ScoreTests
{
    [Fact]
    public void One_target_is_scored_on_its_labelled_frames_alone()
    {
        var truth = GroundTruthTests.Parse("0,0,60,60\n0,0,0,0\n0,0,60,60\n0,0,60,60");

        var score = new TargetScore(truth, [new(0, 0, 60, 60), new(500, 0, 60, 60), new(20, 0, 60, 60), new(60, 80, 60, 60)]);

        // Errors of 0, 20 and 100; overlaps of 1, 0.5 and 0, which exceed 20, 10 and none of the 21 thresholds.
        Assert.Equal(2 / 3.0, score.Precision, 9);
        Assert.Equal(40, score.MeanError, 5);
        Assert.Equal(30 / 63.0, score.Auc, 9);
    }

    [Fact]
    public void A_track_cut_in_two_costs_one_switch_and_half_its_identity()
    {
        MotScore score = MotScore.Of(Track(1, 0, 10), [.. Track(7, 0, 5), .. Track(8, 5, 5)]);

        Assert.Equal(new MotScore(90, 50, 100 * Math.Sqrt(0.5), 100, 50, 0, 0, 1), score, Close);
    }

    [Fact]
    public void Misses_and_false_tracks_count_also_on_frames_with_nothing_else()
    {
        MotScore score = MotScore.Of(Track(1, 0, 10), [.. Track(7, 0, 8), .. Track(8, 20, 6)]);

        Assert.Equal(new MotScore(20, 200 * 8 / 24.0, 100 * Math.Sqrt(0.5 * 0.8), 50, 80, 6, 2, 0), score, Close);
    }

    [Fact]
    public void Hota_counts_a_loose_box_at_the_thresholds_that_it_passes()
    {
        // An overlap of 3/7 passes 8 of the 19 thresholds, and not the 0.5 of MOTA.
        MotScore score = MotScore.Of(Track(1, 0, 4), Track(7, 0, 4, x: 40));

        Assert.Equal(new MotScore(-100, 0, 800 / 19.0, 800 / 19.0, 800 / 19.0, 4, 4, 0), score, Close);
    }

    [Fact]
    public void A_match_is_kept_while_it_holds_even_if_another_box_fits_better()
    {
        MotScore score = MotScore.Of(Track(1, 0, 4), [.. Track(7, 0, 4, x: 20), .. Track(8, 2, 2)]);

        Assert.Equal((0, 2), (score.Switches, score.FalsePositives));
    }

    [Theory]
    [InlineData(-1, 4)]
    [InlineData(3, 4)]
    [InlineData(6, 0)]
    [InlineData(7, 0)]
    public void A_label_flagged_zero_is_never_missed_and_excuses_a_track_only_if_it_is_a_distractor(int kind, int falsePositives)
    {
        var ignored = Track(2, 0, 8, x: 500).Select(row => row with { Score = 0, Class = kind });

        MotScore score = MotScore.Of([.. Track(1, 0, 4), .. ignored], [.. Track(7, 0, 4), .. Track(8, 0, 4, x: 500)]);

        Assert.Equal((0, falsePositives), (score.Misses, score.FalsePositives));
    }

    [Theory]
    [InlineData("MOT17-02", 4)]
    [InlineData("MOT20-01", 0)]
    public void A_track_on_a_non_motorized_vehicle_is_excused_only_from_MOT20_on(string sequence, int falsePositives)
    {
        var vehicle = Track(2, 0, 4, x: 500).Select(row => row with { Score = 0, Class = 6 });

        MotScore score = MotScore.Of([.. Track(1, 0, 4), .. vehicle], Track(8, 0, 4, x: 500), new Unscored(sequence, []));

        Assert.Equal(falsePositives, score.FalsePositives);
    }

    [Theory]
    [InlineData(0.4f, 4)]
    [InlineData(0.6f, 2)]
    public void A_result_over_half_inside_an_ignored_region_is_not_false_and_one_that_matches_still_counts(
        float share, int falsePositives)
    {
        MotRow[] labeled = [.. Track(1, 0, 4)], stray = [.. Track(8, 0, 4, x: 500)];
        MotRow[] regions =
            [.. labeled, .. stray[..2].Select(row => row with { Box = row.Box with { Width = share * row.Box.Width } })];

        MotScore score = MotScore.Of(labeled, [.. labeled, .. stray], new Unscored("any", regions));

        Assert.Equal((0, falsePositives), (score.Misses, score.FalsePositives));
    }

    [Fact]
    public void No_results_score_zero() => Assert.Equal(new MotScore(0, 0, 0, 0, 0, 0, 4, 0), MotScore.Of(Track(1, 0, 4), []));

    [Fact]
    public void Scores_ignore_the_order_of_rows_and_the_choice_of_ids()
    {
        var random = new Random(5);
        for (int i = 0; i < 100; i++)
        {
            MotRow[] truth = AnyTracks(), results = AnyTracks();

            Assert.Equal(new MotScore(100, 100, 100, 100, 100, 0, 0, 0), MotScore.Of(truth, Renamed(truth)), Close);
            Assert.Equal(MotScore.Of(truth, results), MotScore.Of(Renamed(truth), Renamed(results)), Close);
        }

        MotRow[] AnyTracks() =>
            [.. Enumerable.Range(1, 6).SelectMany(id => Track(id, random.Next(10), random.Next(1, 15), 90 * id))
            .Select(row => row with { Box = row.Box with { X = row.Box.X + 60 * random.NextSingle() } })];
        MotRow[] Renamed(MotRow[] rows) => [.. rows.Select(row => row with { Id = 1000 - row.Id }).OrderBy(_ => random.Next())];
    }

    private static MotRow[] Track(long id, int first, int frames, float x = 0) =>
        [.. Enumerable.Range(first, frames).Select(frame => new MotRow(frame, id, new Box(x, 0, 100, 100), 1))];

    private static bool Close(MotScore a, MotScore b) =>
        (a.FalsePositives, a.Misses, a.Switches) == (b.FalsePositives, b.Misses, b.Switches)
        && new[] { a.Mota - b.Mota, a.Idf1 - b.Idf1, a.Hota - b.Hota, a.DetA - b.DetA, a.AssA - b.AssA }.All(
            gap => Math.Abs(gap) < 1e-9);
}
