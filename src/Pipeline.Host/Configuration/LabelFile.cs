using Pipeline.Abstractions;
using Pipeline.Engine.Cameras;
using Pipeline.Text;

namespace Pipeline.Host.Configuration;

/// <summary>Reads a camera's <c>groundTruth</c>, in either of the forms that <c>eval</c> reads.</summary>
internal static class LabelFile
{
    public static CameraLabels Read(string path)
    {
        var table = NumberTable.Read(path);
        if (IsMotChallenge(table))
        {
            return new CameraLabels(
                MotFile.Read(table).Where(row => row.Score != 0).Select(row => (row.FrameIndex, row.Box)), isSingleTarget: false);
        }

        var truth = GroundTruth.From(table);
        return new CameraLabels(
            Enumerable.Range(0, truth.Count).Select(row => ((long)row, truth[row] ?? default(Box))), isSingleTarget: true);
    }

    // One target has four or five columns, or the eight of a polygon.
    private static bool IsMotChallenge(NumberTable table) => table.Count > 0 && table[0].Length is 6 or 7 or 9 or 10;
}
