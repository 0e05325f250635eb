using Pipeline.Engine.Video;
using Pipeline.Text;

namespace Accuracy.Tests;

/// <summary>The tracks that <c>motion</c> leads to on CDnet's clips, judged by their published masks.</summary>
public sealed class MotionGateTests(ITestOutputHelper output) : IDisposable
{
    private const int CountedRow = 160;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Trees_shadows_water_shake_and_zoom_give_few_false_tracks_and_the_highway_is_counted()
    {
        int falseTracks = 0;
        foreach (string clip in (string[])["highway", "pedestrians", "canoe", "traffic", "zoomInZoomOut"])
        {
            string folder = RealData.Require($"motion/{clip}");
            ChildProcess.Cfltrack(
                "analyze", Path.Combine(folder, "video.mp4"), "--every", "5", "--out", _folder[clip]).EnsureSuccess();
            var tracks = Masked(folder, MotFile.Read(_folder[clip])).GroupBy(seen => seen.Row.Id).ToList();

            int wrong = tracks.Count(track => track.Count(seen => seen.Foreground < 0.1) > 0.7 * track.Count());
            int crossed = tracks.Count(track =>
                track.First().Row.Box.CenterY < CountedRow && track.Any(seen => seen.Row.Box.CenterY >= CountedRow));
            output.WriteLine($"{clip}: {tracks.Count} tracks, {wrong} false");
            falseTracks += wrong;
            Assert.True(tracks.Count > wrong, $"{clip} has no real track.");
            Assert.True(clip != "highway" || crossed is >= 21 and <= 23, $"{crossed} vehicles were counted, of 22.");
        }

        Assert.InRange(falseTracks, 0, 5);
    }

    /// <summary>The rows that have a mask, each with the share of its box that is object there.</summary>
    private static IEnumerable<(MotRow Row, double Foreground)> Masked(string folder, IReadOnlyList<MotRow> rows)
    {
        const byte ObjectAbove = 200;
        string masks = Directory.GetFiles(folder, "mask*").Single();
        int first = int.Parse(string.Concat(Path.GetFileNameWithoutExtension(masks).Where(char.IsDigit)), null) - 1;
        var byFrame = rows.ToLookup(row => row.FrameIndex);
        using var reader = VideoReader.Open(new VideoSource { Location = masks }, CancellationToken.None);
        while (reader.Read() is { } mask)
        {
            using (mask)
            {
                foreach (MotRow row in byFrame[first + mask.Frame.Index])
                {
                    Box box = row.Box.Intersect(mask.Frame.Bounds);
                    int inside = Enumerable.Range((int)box.Y, (int)box.Height).Sum(
                        y => mask.Frame.Luma.Row(y).Slice((int)box.X, (int)box.Width).ToArray().Count(
                            value => value > ObjectAbove));
                    yield return (row, inside / row.Box.Area);
                }
            }
        }
    }
}
