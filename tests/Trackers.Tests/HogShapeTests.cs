using Cfl.Limited.Hog;

namespace Pipeline.Trackers.Tests;

/// <summary>How <c>cflb-hog</c> keeps its box on the whole of the right target when no detector helps it.</summary>
public sealed class HogShapeTests
{
    private static readonly TestScene Scene = new();

    [Theory]
    [InlineData(1.008f, 1f)]
    [InlineData(1f, 0.992f)]
    [InlineData(0.994f, 1.006f)]
    public void Width_and_height_are_followed_apart(float widening, float heightening)
    {
        Box Path(int i) => Box.FromCenter(130 + 0.5f * i, 120, 50 * MathF.Pow(widening, i), 60 * MathF.Pow(heightening, i));
        using var driver = TrackerDriver.Start("cflb-hog", Scene.Draw(0, Path(0)), Path(0));
        for (int i = 1; i <= 70; i++)
        {
            driver.Step(Scene.Draw(i, Path(i)));
        }

        // A box of the first shape could reach 0.62 at best.
        Assert.InRange(driver.Box.IoU(Path(70)), 0.75, 1);
    }

    [Theory]
    [InlineData(0, 0, 56, 36)]
    [InlineData(6, -5, 30, 44)]
    [InlineData(-4, 3, 50, 60)]
    public void The_outline_of_a_colored_target_is_found_after_a_sudden_change_of_shape(int x, int y, int width, int height)
    {
        Box first = Box.FromCenter(160, 120, 40, 50), changed = Box.FromCenter(160 + x, 120 + y, width, height);
        var patch = new ColorPatch();
        var segmenter = new ColorSegmenter(patch, DrawRed(0, first), first);

        var (outline, reliability) = segmenter.Estimate(patch, DrawRed(1, changed), first);

        Assert.InRange(outline.IoU(changed), 0.75, 1);
        Assert.InRange(reliability, 0.5, 1);
        Assert.Equal(0, segmenter.Estimate(patch, Scene.Draw(2), first).Reliability, 0.2);
    }

    [Fact]
    public void A_target_is_found_again_after_the_filter_has_learned_something_else()
    {
        Box target = new(100, 90, 36, 44), other = new(160, 100, 36, 44);
        using var driver = TrackerDriver.Start("cflb-hog", Scene.Draw(0, target, other), target);
        for (int i = 1; i < 120; i++)
        {
            Frame frame = Scene.Draw(i, target, other);
            if (i is >= 40 and < 70)
            {
                driver.Correct(frame, other);
            }
            else
            {
                driver.Step(frame);
            }
        }

        Assert.InRange(driver.Box.IoU(target), 0.7, 1);
    }

    [Fact]
    public void The_edges_of_any_clear_interval_near_the_expected_one_are_found()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 200; trial++)
        {
            int from = random.Next(5, 12), to = random.Next(20, 27);
            float[] profile =
                [.. Enumerable.Range(0, 32).Select(i => (i >= from && i < to ? 1 : 0) + 0.1f * random.NextSingle())];

            var (start, end) = ProfileEdges.Find(profile, 8, 24, level: 0.5f);

            Assert.Equal(from, start, 1f);
            Assert.Equal(to, end, 1f);
        }
    }

    private static Frame DrawRed(int index, Box box)
    {
        Frame background = Scene.Draw(index);
        byte[] luma = background.Luma.Pixels.ToArray(), red = background.ChromaV.Pixels.ToArray();
        for (int y = (int)box.Y; y < box.Bottom; y++)
        {
            luma.AsSpan(y * Scene.Width + (int)box.X, (int)box.Width).Fill(120);
            red.AsSpan(y / 2 * (Scene.Width / 2) + (int)box.X / 2, (int)box.Width / 2).Fill(200);
        }

        return new Frame(
            new Plane(luma, Scene.Width, Scene.Height, Scene.Width),
            background.ChromaU,
            new Plane(red, Scene.Width / 2, Scene.Height / 2, Scene.Width / 2),
            index,
            background.Timestamp);
    }
}
