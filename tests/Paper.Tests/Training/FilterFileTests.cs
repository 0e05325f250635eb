using Pipeline.Text;

namespace Paper.Tests.Training;

public sealed class FilterFileTests : IDisposable
{
    private static readonly FilterFile Tiny = new(new ValueMap(4, 2, new[] { 1f / 3, -2e-9f, 0, 4, 5, 6, 7, 8 }))
    {
        Method = "cflb",
        Class = "caf\u00e9 \"crate\"",
        Width = 8.5f,
        Height = 4,
        Scale = 0.5f,
        ContrastRadius = 3,
        MinSidelobe = 0.01f,
        MinPsr = 6,
    };

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_filter_comes_back_bit_for_bit()
    {
        FilterFile read = FilterFile.Read(_folder.Write("a.filter", Tiny.ToJson()));

        Assert.Equal(Tiny, read with { Taps = Tiny.Taps });
        Assert.Equal((4, 2), (read.Taps.Width, read.Taps.Height));
        Assert.Equal(Tiny.Taps.Values.ToArray(), read.Taps.Values.ToArray());
    }

    // The fixture was trained on Belt's pictures at half scale. It is never made again: users have such files.
    [Fact]
    public void A_version_1_file_still_finds_its_pattern_with_the_same_score()
    {
        IDetector detector = Installed.Detector(
            Path.Combine(Checkout.Root, "tests", "Paper.Tests", "Fixtures", "version1.filter"));

        Detection found = Assert.Single(detector.Detect(Belt.Draw(new TestScene(), [Belt.At(200, 150)], Belt.At(60, 60))));

        Assert.Equal("crate", found.Class);
        Assert.InRange(found.Box.IoU(Belt.At(200, 150)), 0.95, 1);
        Assert.Equal(0.796, found.Score, 0.002);
    }

    [Theory]
    [InlineData("\"version\": 1", "\"version\": 2", "has version 2")]
    [InlineData("cfltrack-filter", "other", "not a filter file")]
    [InlineData("\"scale\": 0.5", "\"scale\": 0", "\"scale\" must be")]
    [InlineData("\"minPsr\": 6", "\"minPsr\": \"6\"", "\"minPsr\" must be")]
    [InlineData("\"method\"", "\"way\"", "\"method\" must be")]
    [InlineData("7, 8]", "7]", "\"taps\" must be")]
    [InlineData("7, 8]", "7, 1e99]", "\"taps\" must be")]
    public void A_damaged_or_newer_file_is_refused_by_name(string good, string bad, string message)
    {
        string path = _folder.Write("a.filter", Tiny.ToJson().Replace(good, bad, StringComparison.Ordinal));

        string error = Assert.Throws<InputException>(() => Installed.Detector(path)).Message;

        Assert.StartsWith(path, error);
        Assert.Contains(message, error);
    }

    [Fact]
    public void A_file_cut_short_anywhere_is_refused()
    {
        string json = Tiny.ToJson().TrimEnd();

        Assert.All(Enumerable.Range(0, json.Length), length =>
            Assert.Throws<InputException>(() => FilterFile.Read(_folder.Write("a.filter", json[..length]))));
    }

    [Fact]
    public void A_mangled_file_gives_a_working_detector_or_a_message()
    {
        Frame frame = new TestScene(24, 16).Draw(0);
        var outcomes = Mangling.Of(Tiny.ToJson(), "0123456789-e.,[]{}\"\\u").Select(text => Mangling.IsAccepted(() =>
            Assert.All(Installed.Detector(_folder.Write("a.filter", text), "minPsr=0").Detect(frame), found =>
                Assert.True(found.Box.IsValid && found.Score is >= 0 and <= 1))));

        Assert.Equal([false, true], outcomes.Distinct().Order());
    }
}
