using Pipeline.Engine.Imaging;
using Pipeline.Numerics;

namespace Paper.Tests.Detecting;

public sealed class FilterDetectorTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("cflb")]
    [InlineData("mosse")]
    [InlineData("asef")]
    [InlineData("umace")]
    [InlineData("otf")]
    public void A_trained_filter_finds_each_instance_in_a_new_scene_and_nothing_else(string method)
    {
        Box[] crates = [Belt.At(0, 0), Belt.At(100, 150), Belt.At(134, 152), Belt.At(288, 207)];

        var found =
            Installed.Detector(Belt.Train(_folder, method)).Detect(Belt.Draw(new TestScene(seed: 9), crates, Belt.At(200, 40)));

        Assert.Equal(crates.Length, found.Count);
        Assert.All(crates, crate => Assert.InRange(found.Max(one => one.Box.IoU(crate)), 0.93, 1));
        Assert.All(found, one => Assert.InRange(one.Score, 0.6, 1));
    }

    // MACE stresses the finest detail, down to the rounding of its examples, so it is sure of those alone.
    [Fact]
    public void A_MACE_filter_finds_its_own_examples()
    {
        IDetector detector = Installed.Detector(Belt.Train(_folder, "mace"));

        var found = detector.Detect(StillPicture.LoadGrey(_folder["0.png"]));

        Assert.Equal([4, 44], found.Select(one => MathF.Round(one.Box.X)).Order());
    }

    // The frame takes several tiles, and the steps bring the pattern onto their seams.
    [Fact]
    public void No_position_is_favoured_even_by_a_filter_that_saw_its_pattern_in_one_place_only()
    {
        const int width = 700, height = 460;
        Plane view = Belt.Draw(new TestScene(160, 160), [Belt.At(64, 64)]).Luma;
        Belt.Save(_folder["a.png"], view);
        IDetector detector = Installed.Detector(Belt.Train(_folder, labelsPath: _folder.Write("labels.csv", "a.png,80,80")));
        List<float> scores = [];
        for (int x = 0; x <= width - 160; x += 20)
        {
            int y = x * 7 % (height - 160);
            byte[] pixels = new byte[Frame.PackedLength(width, height)];
            pixels.AsSpan().Fill(128);
            for (int row = 0; row < 160; row++)
            {
                view.Row(row).CopyTo(pixels.AsSpan((y + row) * width + x));
            }

            Detection found = Assert.Single(detector.Detect(Frame.FromPacked(pixels, width, height, 0, TimeSpan.Zero)));
            Assert.InRange(found.Box.DistanceTo(Belt.At(x + 64, y + 64)), 0, 0.1);
            scores.Add(found.Score);
        }

        Assert.InRange(scores.Max() - scores.Min(), 0, 1e-4);
    }

    [Fact]
    public void The_tiled_search_gives_the_peaks_of_a_direct_correlation()
    {
        Plane luma = new TestScene(800, 48).Draw(0).Luma;
        var random = new Random(3);
        float[] taps = [.. Enumerable.Range(0, 12 * 8).Select(_ => random.NextSingle() - 0.5f)];
        float[] cells = new ContrastWindow(864, 112, 2).Cut(luma, new Box(-32, -32, 864, 112)).ToArray();

        var matches = new PatternSearch(new ValueMap(12, 8, taps), 2).Find(luma, new(1, 1), minValue: 0);

        Assert.InRange(matches.Count, 100, 2000);
        Assert.All(matches, match =>
        {
            (int x, int y) = ((int)MathF.Round(match.X), (int)MathF.Round(match.Y));
            var around = from dy in Enumerable.Range(-4, 9)
                         from dx in Enumerable.Range(-6, 13)
                         where x + dx is >= 0 and <= 800 && y + dy is >= 0 and <= 48
                         select Response(x + dx, y + dy);
            Assert.Equal(around.Max(), Response(x, y), 0.02f);
        });

        float Response(int x, int y) => taps.Select((tap, i) => tap * cells[(28 + y + i / 12) * 864 + 26 + x + i % 12]).Sum();
    }

    [Fact]
    public void The_threshold_is_a_peak_to_sidelobe_ratio_and_the_score_follows_from_it()
    {
        string model = Belt.Train(_folder);
        Frame frame = Belt.Draw(new TestScene(), [Belt.At(100, 100)]);
        float score = Assert.Single(Installed.Detector(model).Detect(frame)).Score;
        double psr = 4 * Math.Sqrt(score / (1.0 - score));

        Assert.Equal(score, Assert.Single(With(0.99 * psr)).Score);
        Assert.Empty(With(1.01 * psr));
        Assert.InRange(With(1).Count, 10, 1000);

        IReadOnlyList<Detection> With(double minPsr) =>
            Installed.Detector(model, FormattableString.Invariant($"minPsr={minPsr}")).Detect(frame);
    }

    [Theory]
    [InlineData(2, "zoom=1")]
    [InlineData(1, "zoom=0.5")]
    public void A_smaller_processing_size_or_stream_gives_boxes_in_the_frames_pixels(int shrunk, string zoom)
    {
        IDetector detector = Installed.Detector(Belt.Train(_folder, scale: 0.5f), zoom);
        Frame full = Belt.Draw(new TestScene(), [Belt.At(201, 61)]);
        float[] luma = new float[160 * 120];
        PatchSampler.Sample(full.Luma, full.Bounds, luma, 160, 120);
        byte[] pixels = [.. luma.Select(value => (byte)value), .. new byte[luma.Length / 2]];
        Frame half =
            Frame.FromPacked(pixels, 160, 120, 0, TimeSpan.Zero) with { SourceWidth = 160 * shrunk, SourceHeight = 120 * shrunk };

        Assert.InRange(Assert.Single(detector.Detect(half)).Box.IoU(Belt.At(201, 61).Scale(0.5f, 0.5f)), 0.93, 1);
    }

    [Fact]
    public void Flat_frames_specks_and_frames_of_any_size_give_nothing()
    {
        IDetector detector = Installed.Detector(Belt.Train(_folder));
        foreach ((int width, int height) in new[] { (1, 1), (3, 500), (5000, 2), (200, 200) })
        {
            byte[] pixels = new byte[Frame.PackedLength(width, height)];
            pixels.AsSpan().Fill(90);
            Assert.Empty(detector.Detect(Frame.FromPacked(pixels, width, height, 0, TimeSpan.Zero)));

            pixels[height / 2 * width + width / 2] = 235;
            Assert.Empty(detector.Detect(Frame.FromPacked(pixels, width, height, 0, TimeSpan.Zero)));
        }
    }
}
