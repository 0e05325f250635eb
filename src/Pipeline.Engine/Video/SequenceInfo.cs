using System.Globalization;
using Pipeline.Abstractions;
using Pipeline.Text;

namespace Pipeline.Engine.Video;

/// <summary>MOTChallenge's <c>seqinfo.ini</c>.</summary>
internal static class SequenceInfo
{
    private const string InfoName = "seqinfo.ini";

    /// <summary>
    /// Pictures carry no time, and tracks age in seconds. A <c>seqinfo.ini</c> beside their folder gives the rate.
    /// </summary>
    public static VideoSource WithFrameRate(VideoSource video)
    {
        if (video.Fps is not null || video.IsLive || !Directory.Exists(video.LocalPath))
        {
            return video;
        }

        string info = Path.GetFullPath(Path.Combine(video.LocalPath, "..", InfoName));
        string[] lines = File.Exists(info) ? TextFile.Read(info, maxBytes: 1 << 20).Split('\n') : [];
        for (int i = 0; i < lines.Length; i++)
        {
            if (lines[i].Split(['=', ':'], 2, StringSplitOptions.TrimEntries) is [var key, var value]
                && key.Equals("frameRate", StringComparison.OrdinalIgnoreCase))
            {
                string number = value.Split(';', '#')[0].Trim().Trim('"', '\'').Replace(',', '.');
                return double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double fps)
                    && fps is >= 0.01 and <= 1000
                    ? video with { Fps = fps }
                    : throw new InputException($"{info}, line {i + 1}: frameRate must be a number from 0.01 to 1000.");
            }
        }

        return video;
    }
}
