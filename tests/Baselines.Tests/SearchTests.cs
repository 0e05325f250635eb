using Baselines.Search;

namespace Baselines.Tests;

public sealed class SearchTests
{
    [Theory]
    [InlineData(75, 97, 75, 97)]
    [InlineData(4000, 2000, 128, 64)]
    [InlineData(1, 1, 16, 16)]
    [InlineData(2, 900, 16, 128)]
    public void A_grid_keeps_an_ordinary_size_and_bounds_the_others(float width, float height, int columns, int rows) =>
        Assert.Equal(new TargetGrid(columns, rows), TargetGrid.For(new Box(0, 0, width, height), maxSide: 128));

    [Theory]
    [InlineData(4)]
    [InlineData(35)]
    public void A_disc_offers_every_shift_within_its_radius_once(int radius)
    {
        var disc = new SearchDisc(radius);
        Assert.Equal(
            Shift.Within(radius + 1).Where(disc.Contains),
            Enumerable.Range(0, disc.Count).Select(i => disc[i]).Where(disc.Contains));
    }

    [Fact]
    public void Equal_scores_leave_the_box_where_it_is()
    {
        var disc = new SearchDisc(9);
        Assert.Equal(default, disc.Best(new float[disc.Count], WindowAt(new Box(20, 20, 16, 16))).Shift);
    }

    [Fact]
    public void The_best_candidate_keeps_its_center_in_the_frame()
    {
        var disc = new SearchDisc(9);
        float[] leftIsBetter = [.. Enumerable.Range(0, disc.Count).Select(i => (float)-disc[i].X)];
        Assert.Equal(new Shift(-3, 0), disc.Best(leftIsBetter, WindowAt(new Box(-5, 20, 16, 16))).Shift);
    }

    [Fact]
    public void A_box_of_another_shape_is_stretched_onto_the_grid()
    {
        var window = new SearchWindow(new TargetGrid(16, 16), margin: 2);
        window.Sample(Pictures.Paint(100, 60, (x, _) => 2 * x), new Box(20, 20, 48, 16));

        // Working pixel 2 is the box's first, and covers the frame's columns 20 to 22.
        Assert.Equal([30, 36, 42, 48], window.Row(5)[..4].ToArray());
        Assert.Equal(new Box(26, 19, 48, 16), window.BoxAt(new Shift(2, -1)));
    }

    private static SearchWindow WindowAt(Box box)
    {
        var window = new SearchWindow(new TargetGrid(16, 16), margin: 9);
        window.Sample(Pictures.Noise(60, 60), box);
        return window;
    }
}
