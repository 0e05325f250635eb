using Detectors.Onnx.Tracking;
using Pipeline.Engine.Plugins;

namespace Detectors.Tests.Onnx;

/// <summary><c>nanotrack</c> and <c>cflb-verified</c> on a generated model. The contract suite runs the real one.</summary>
public sealed class NeuralTrackerTests : IDisposable
{
    private const int Width = 320, Height = 240;

    private static readonly PluginCatalog Catalog = new([new NanoTrackFactory(), new VerifiedFactory()]);
    private static readonly Box First = new(100, 100, 32, 32);

    private readonly ScratchFolder _folder = new();

    public static TheoryData<string> Names => ["nanotrack", "cflb-verified"];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void A_target_is_followed_then_lost_in_the_dark_and_found_again(string name)
    {
        static Box Path(int i) => First with { X = First.X + 3 * i, Y = First.Y - i };
        Sighting[] sightings = Play(name, 50, i => i is >= 20 and < 25 ? Draw(i) : Draw(i, (Path(i), 235)));

        // This model knows places only to a cell of its grid.
        Assert.InRange(sightings[19].Box.DistanceTo(Path(19)), 0, First.Width / 2);
        Assert.All(sightings[21..25], dark => Assert.Equal(SightingStatus.Lost, dark.Status));
        Assert.Equal(SightingStatus.Found, sightings[^1].Status);
        Assert.InRange(sightings[^1].Box.DistanceTo(Path(49)), 0, First.Width / 2);
    }

    [Fact]
    public void The_network_takes_the_box_from_a_filter_that_is_sure_of_the_wrong_thing()
    {
        // The target leaves a dimmer copy of itself behind, which satisfies the filter.
        Box moved = First with { X = First.X + 44 };
        Sighting[] sightings =
            Play("cflb-verified", 60, i => i < 10 ? Draw(i, (First, 235)) : Draw(i, (First, 120), (moved, 235)));

        Assert.InRange(sightings[^1].Box.IoU(moved), 0.5, 1);
    }

    [Fact]
    public void A_second_search_of_one_frame_gives_the_same_answer()
    {
        ITracker tracker = Start("cflb-verified", Draw(0, (First, 235)));
        Box box = First;
        for (int i = 1; i < 25; i++)
        {
            Frame frame = Draw(i, (First with { X = First.X + 2 * i }, 235));
            Sighting sighting = tracker.Locate(frame, box);
            Assert.Equal(sighting, tracker.Locate(frame, box));
            tracker.Learn(frame, box = sighting.Box);
        }
    }

    [Fact]
    public void Any_offset_leads_from_one_box_to_the_other_and_back()
    {
        var random = new Random(1);
        Box Next() => new(random.Next(-50, 500), random.Next(-50, 500), random.Next(5, 200), random.Next(5, 200));
        for (int i = 0; i < 200; i++)
        {
            Box from = Next(), to = Next();
            Assert.InRange(BoxOffset.Between(from, to).Apply(from).IoU(to), 0.999, 1);
            Assert.InRange(BoxOffset.Between(from, to).Undo(to).IoU(from), 0.999, 1);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_folder_without_a_file_is_refused_with_its_name_and_the_way_to_get_it(string name)
    {
        File.Delete(Path.Combine(BrightSpotModel.Save(_folder.Root), "nanotrack_head.onnx"));

        string message = Assert.Throws<InputException>(() => Configure(name)).Message;

        Assert.Contains("has no nanotrack_head.onnx", message, StringComparison.Ordinal);
        Assert.Contains("cfltrack models get nanotrack", message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("nanotrack_backbone.onnx")]
    [InlineData("nanotrack_head.onnx")]
    public void Another_model_or_a_broken_file_is_refused_when_the_options_are_read(string file)
    {
        string path = Path.Combine(BrightSpotModel.Save(_folder.Root), file);
        new ConvolutionalModel().Save(path);
        Assert.Contains("are not the backbone and the head", Refusal(), StringComparison.Ordinal);

        File.WriteAllText(path, "<html>Not found</html>");
        Assert.Contains($"{file}: cannot be loaded", Refusal(), StringComparison.Ordinal);
    }

    [Fact]
    public void Files_with_a_version_in_their_names_are_found_unless_there_are_two_versions()
    {
        BrightSpotModel.Save(_folder.Root, "nanotrack_v3");
        Assert.EndsWith("nanotrack_v3_head.onnx", NanoTrackFiles.In(_folder.Root).Head.Path, StringComparison.Ordinal);

        BrightSpotModel.Save(_folder.Root, "nanotrack_v2");
        Assert.Contains("2 files that could be", Refusal(), StringComparison.Ordinal);
    }

    private static Frame Draw(int index, params (Box Box, byte Level)[] squares)
    {
        byte[] pixels = new byte[Frame.PackedLength(Width, Height)];
        pixels.AsSpan().Fill(128);
        pixels.AsSpan(0, Width * Height).Fill(30);
        foreach (var (box, level) in squares)
        {
            for (int y = (int)box.Y; y < box.Bottom; y++)
            {
                pixels.AsSpan(y * Width + (int)box.X, (int)box.Width).Fill(level);
            }
        }

        return Frame.FromPacked(pixels, Width, Height, index, TimeSpan.FromSeconds(index / 25.0));
    }

    private string Refusal() => Assert.Throws<InputException>(() => Configure("nanotrack")).Message;

    private Configured<TrackerFactory> Configure(string name) =>
        Catalog.Configure<TrackerFactory>(name, [new("model", _folder.Root)]);

    private ITracker Start(string name, in Frame frame)
    {
        BrightSpotModel.Save(_folder.Root);
        Configured<TrackerFactory> configured = Configure(name);
        return configured.Factory.Start(configured.Options, frame, First);
    }

    private Sighting[] Play(string name, int frames, Func<int, Frame> draw)
    {
        ITracker tracker = Start(name, draw(0));
        var sightings = new Sighting[frames];
        Box box = First;
        for (int i = 1; i < frames; i++)
        {
            Frame frame = draw(i);
            sightings[i] = tracker.Locate(frame, box);
            box = sightings[i].Status == SightingStatus.Lost ? box : sightings[i].Box;
            if (sightings[i].Status == SightingStatus.Found)
            {
                tracker.Learn(frame, box);
            }
        }

        return sightings;
    }
}
