using System.Text;
using Pipeline.Engine.Video.Ffmpeg;

namespace Video.Tests;

public sealed class DecoderLogTests
{
    private const string Prefix = "[Parsed_showinfo_1 @ 0x55d0] [info] ";
    private const string Old =
        "n:  12 pts:2592000040000 pts_time:2.592e+06 pos:     4567 fmt:yuv420p sar:1/1 s:640x360 i:T iskey:0 type:P ";

    [Theory]
    [InlineData(Old)]
    [InlineData("n:  12 pts:2592000040000 pts_time:2592000.04 duration:  40000 fmt:yuv420p sar:1/1 s:640x360 i:B")]
    [InlineData("n:12 pts:2592000040000 pts_time:2592000.04 duration:  40000 fmt:nv12 cl:left sar:0/1 s:640x360 i:T")]
    public void The_frame_lines_of_ffmpeg_4_to_9_are_read(string line)
    {
        var (number, microseconds, width, height, isInterlaced) = Assert.Single(Read(Prefix + line).Frames);

        Assert.Equal((12, 2_592_000_040_000, 640, 360, true), (number, microseconds, width, height, isInterlaced));
    }

    [Fact]
    public void Each_waiting_frame_has_its_own_matrix_even_from_a_line_that_another_thread_cut()
    {
        DecoderLog log = Read(
            Prefix + Old, Prefix + "color_range:tv color_space:bt709 color_primaries:bt2020 color_trc:unknown",
            Prefix + Old, Prefix + "color_range:tv", "[info] frame=1 color_space:bt2020nc color_primaries:bt709",
            Prefix + Old, Prefix + "color_range:tv",
            Prefix + Old, Prefix + "color_range:unknown color_space:unknown color_primaries:bt709");

        Assert.Equal(
            [ColorMatrix.Bt709, ColorMatrix.Bt2020, ColorMatrix.Bt2020, ColorMatrix.Bt601],
            log.Frames.Select(frame => frame.ColorMatrix));
    }

    [Theory]
    [InlineData("NOPTS", null)]
    [InlineData("-40000", -40)]
    [InlineData("9223372036854775807", null)]
    public void A_missing_or_absurd_timestamp_still_announces_a_frame(string pts, int? milliseconds) =>
        Assert.Equal(milliseconds, Assert.Single(Read(Prefix + Old.Replace("2592000040000", pts)).Frames).Stamp?.Milliseconds);

    [Fact]
    public void A_frame_line_is_found_inside_another_thread_s_line() =>
        Assert.Equal(2, Read(Prefix + Old, "[info]   Stream #0:0" + Old).Frames.Count);

    [Theory]
    [InlineData(Prefix + Old, 2)]
    [InlineData(Prefix + "color_range:unknown", 1)]
    [InlineData("[info]     encoder         : ", 1)]
    [InlineData("[matroska,webm @ 0x1] [error] ", 1)]
    public void Damage_is_noticed_once_inside_any_other_thread_s_line(string halfWritten, int frames)
    {
        DecoderLog log = Read(
            "[info]     title : Packet corrupt", "[info] Stream mapping:", Prefix + Old, halfWritten + "File ended prematurely");

        Assert.Equal((frames, "File ended prematurely"), (log.Frames.Count, Assert.Single(log.ErrorLines)));
    }

    [Theory]
    [InlineData("    Stream #0:1(und): Video: h264 (High), yuv420p, 640x360, 90 kb/s, 29.97 fps, 30 tbr, 30k tbn, 60 tbc")]
    [InlineData("  Stream #0:1[0x2](und): Video: h264, yuv420p(tv, progressive), 640x360, 29.97 fps, 30 tbr, 30k tbn, start 0.1")]
    public void The_input_s_length_and_rate_are_read(string stream)
    {
        DecoderLog log = Read(
            "[info] Input #0, mov,mp4, from 'file:a, b':",
            "[info]   Duration: 01:02:03.50, start: 0.000000, bitrate: 9 kb/s",
            "[info]   Stream #0:0: Video: png, rgb24(pc), 400x400, 90k tbr, 90k tbn (attached pic)",
            "[info] " + stream);

        Assert.Equal(
            ("mov,mp4", TimeSpan.FromSeconds(3723.5), 29.97, false), (log.Format, log.Duration, log.FrameRate, log.IsBareStream));
    }

    [Fact]
    public void A_flood_keeps_the_first_complaint_and_the_last_and_little_else()
    {
        DecoderLog log = Read([.. Enumerable.Range(0, 10_000).Select(i => $"[h264 @ 0x1] [error] fault {i}")]);

        Assert.Equal(("fault 0", "fault 9999", 16), (log.ErrorLines[0], log.ErrorLines[^1], log.ErrorLines.Count));
    }

    [Fact]
    public void Lines_are_the_same_wherever_reads_cut_them_and_an_overlong_one_is_left_out()
    {
        var random = new Random(1);
        string[] lines =
            [.. Enumerable.Range(0, 300).Select(i => new string((char)('a' + i % 26), random.Next(i % 10 == 0 ? 50_000 : 200)))];
        ReadOnlySpan<byte> rest = Encoding.ASCII.GetBytes(string.Concat(lines.Select(line => line + "\r\n")));
        List<string> seen = [];
        var splitter = new LineSplitter(line => seen.Add(Encoding.ASCII.GetString(line)));

        while (!rest.IsEmpty)
        {
            int count = random.Next(1, Math.Min(rest.Length, splitter.FreeSpace.Length) + 1);
            rest[..count].CopyTo(splitter.FreeSpace);
            splitter.Advance(count);
            rest = rest[count..];
        }

        Assert.Equal(lines.Where(line => line.Length + 2 <= 16 * 1024), seen);
    }

    [Fact]
    public void Mangled_lines_never_throw_or_announce_an_empty_frame()
    {
        var random = new Random(1);
        string[] samples = [Prefix + Old, "[info] Input #0, rtsp, from 'x':", "[info]   Duration: 00:00:04.00,",
            "[info]   Stream #0:0: Video: x, 25 fps"];
        for (int i = 0; i < 20_000; i++)
        {
            var line = new StringBuilder(samples[i % samples.Length]);
            for (int edits = random.Next(1, 4); edits > 0; edits--)
            {
                int at = random.Next(line.Length);
                line.Remove(at, random.Next(Math.Min(3, line.Length - at))).Insert(
                    at, $"{"09-:x, .é"[random.Next(9)]}", random.Next(25));
            }

            Assert.DoesNotContain(
                Read(line.ToString()).Frames, frame => frame.Width <= 0 || frame.Height <= 0 || frame.Stamp == TimeSpan.MinValue);
        }
    }

    private static DecoderLog Read(params string[] lines)
    {
        var log = new DecoderLog();
        Array.ForEach(lines, line => log.Add(Encoding.UTF8.GetBytes(line)));
        return log;
    }
}
