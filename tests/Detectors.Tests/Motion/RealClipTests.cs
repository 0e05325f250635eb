using Detectors.Basic.Motion;
using Pipeline.Engine.Video;
using Pipeline.Text;

namespace Detectors.Tests.Motion;

public sealed class RealClipTests(ITestOutputHelper output)
{
    private const int Every = 5;

    // The masks mark objects in white, and shadows and unknown pixels in greys.
    private const int ObjectLevel = 200;

    /// <summary>A box is false when under a tenth of it is object. Only scores that could start a track count.</summary>
    [Theory]
    [InlineData("highway", 470, 0.8)]
    [InlineData("pedestrians", 300, 0.8)]
    [InlineData("canoe", 800, 0.8)]
    [InlineData("traffic", 900, 0.55)]
    [InlineData("zoomInZoomOut", 500, 0.8, 814)] // Its later masks are blank, though the walker is still there.
    public void On_CDnet_clips_the_boxes_cover_the_objects_and_few_are_false(
        string clip, int firstMask, double leastCovered, int lastMask = int.MaxValue)
    {
        using var video = Open($"motion/{clip}/video.mp4");
        using var masks = Open($"motion/{clip}/masks-from-{firstMask}.mkv");
        var detector = new MotionDetector(new());
        double boxes = 0, wrong = 0, pixels = 0, covered = 0;
        while (video.Read() is { } pooled)
        {
            using var picture = pooled;
            using var mask = picture.Frame.Index + 1 >= firstMask ? masks.Read() : null;
            if (picture.Frame.Index % Every != 0)
            {
                continue;
            }

            Box[] found = [.. detector.Detect(picture.Frame).Where(d => d.Score > 0.5f).Select(d => d.Box)];
            if (mask is not null && picture.Frame.Index < lastMask)
            {
                Box[] objectPixels = [.. ObjectPixels(mask.Frame.Luma)];
                boxes += found.Length;
                wrong += found.Count(box => objectPixels.Count(pixel => box.Intersect(pixel).Area > 0) < box.Area / 10);
                pixels += objectPixels.Length;
                covered += objectPixels.Count(pixel => found.Any(box => box.Intersect(pixel).Area > 0));
            }
        }

        output.WriteLine($"{clip}: {wrong} of {boxes} boxes are false, and {covered / pixels:F2} of the objects is covered");
        Assert.InRange(covered / pixels, leastCovered, 1);
        Assert.InRange(wrong, 0, 6);
    }

    [Fact]
    public void On_PETS09_most_people_get_a_box_of_their_own()
    {
        var labels = MotFile.Read(RealData.Require("mot/PETS09-S2L1/gt/gt.txt"))
            .Where(row => row.Score > 0).ToLookup(row => row.FrameIndex);
        using var reader = Open("mot/PETS09-S2L1/video.mp4");
        var detector = new MotionDetector(new());
        double people = 0, boxes = 0, matched = 0;
        while (reader.Read() is { } pooled)
        {
            using (pooled)
            {
                List<Detection> found = [.. detector.Detect(pooled.Frame)];
                boxes += found.Count;
                foreach (MotRow label in labels[pooled.Frame.Index])
                {
                    people++;
                    Detection best = found.DefaultIfEmpty().MaxBy(detection => detection.Box.IoU(label.Box));
                    matched += best.Box.IoU(label.Box) >= 0.5f && found.Remove(best) ? 1 : 0;
                }
            }
        }

        output.WriteLine($"Recall {matched / people:F3}, precision {matched / boxes:F3}");
        Assert.True(matched / people >= 0.7 && matched / boxes >= 0.75);
    }

    private static VideoReader Open(string path) =>
        VideoReader.Open(new() { Location = RealData.Require(path) }, CancellationToken.None);

    private static IEnumerable<Box> ObjectPixels(Plane mask)
    {
        for (int y = 0; y < mask.Height; y++)
        {
            for (int x = 0; x < mask.Width; x++)
            {
                if (mask.Row(y)[x] > ObjectLevel)
                {
                    yield return new Box(x, y, 1, 1);
                }
            }
        }
    }
}
