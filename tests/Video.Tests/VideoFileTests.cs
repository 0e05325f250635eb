using Pipeline.Engine.Video;

namespace Video.Tests;

public sealed class VideoFileTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("b-frames.mp4", "-c:v libx264 -preset veryfast -bf 3 -crf 6")]
    [InlineData("10-bit.mkv", "-pix_fmt yuv420p10le")]
    [InlineData("444.mp4", "-pix_fmt yuv444p")]
    [InlineData("grey.mkv", "-pix_fmt gray -c:v ffv1")]
    [InlineData("rgb.mov", "-pix_fmt rgb24 -c:v png -sws_flags accurate_rnd+full_chroma_int")]
    [InlineData("full-range.mp4", "-pix_fmt yuvj420p")]
    [InlineData(
        "full-range-by-tag.mkv", "-vf format=yuvj420p,scale=in_range=pc:out_range=pc,format=yuv420p -color_range pc -c:v ffv1")]
    [InlineData("full-range-10-bit.mkv", "-vf scale=out_range=pc,format=yuv420p10le -color_range pc")]
    [InlineData("interlaced.ts", "-vf setfield=tff -flags +ildct+ilme")]
    [InlineData("late.ts", "-output_ts_offset 5000")]
    [InlineData("late.mkv", "-output_ts_offset 2592000")]
    [InlineData("wraps.ts", "-output_ts_offset 95442")]
    [InlineData("raw.h264", "")]
    [InlineData("hevc.mp4", "-c:v libx265 -preset ultrafast -x265-params lossless=1:log-level=none")]
    [InlineData("raw.hevc", "-c:v libx265 -preset ultrafast -x265-params lossless=1:log-level=none")]
    [InlineData("mjpeg.avi", "-c:v mjpeg -q:v 1 -qmin 1")]
    [InlineData("raw.mjpeg", "-c:v mjpeg -q:v 1 -qmin 1")]
    public void Video_as_people_have_it_gives_the_clean_frames(string name, string encoding) =>
        Clip.AssertClean(Clip.Read(Clip.Write(_scratch[name], encoding)));

    [Theory]
    [InlineData(90, "transpose=clock")]
    [InlineData(180, "hflip,vflip")]
    [InlineData(270, "transpose=cclock")]
    public void Rotated_video_comes_out_upright(int degrees, string turn)
    {
        // The display matrix is written by hand, because FFmpeg's option for it differs from version to version.
        byte[] file = File.ReadAllBytes(Clip.Write(_scratch["turned.mp4"], $"-vf {turn} -movflags faststart"));
        Span<byte> matrix = file.AsSpan(file.AsSpan().IndexOf("tkhd"u8) + 44);
        var (sin, cos) = double.SinCosPi(degrees / 180.0);
        foreach (var (cell, value) in new[] { (0, cos), (1, -sin), (3, sin), (4, cos) })
        {
            System.Buffers.Binary.BinaryPrimitives.WriteInt32BigEndian(matrix[(4 * cell)..], (int)(value * 65536));
        }

        File.WriteAllBytes(_scratch["turned.mp4"], file);
        using var server = HttpCamera.Sending(file);

        Assert.Equal(VideoProbeTests.ClipSize, VideoProbeTests.AskFfprobe(_scratch["turned.mp4"]));
        Clip.AssertClean(Clip.Read(_scratch["turned.mp4"]));
        Clip.AssertClean(Clip.Read(new VideoSource { Location = $"http://{server.Host}/turned.mp4", TimeoutSeconds = 60 }));
    }

    [Fact]
    public void Interlaced_motion_shows_one_moment_and_no_comb()
    {
        Reading reading = Clip.Read(Clip.Write(_scratch["woven.mp4"], "-vf interlace=lowpass=0 -flags +ildct"));

        Assert.Equal(Clip.Frames / 2, reading.Frames.Count);
        Assert.All(reading.Frames, frame => Clip.AssertShows(2 * (int)frame.Index, frame));
    }

    [Fact]
    public void Sound_and_cover_art_before_the_video_are_passed_over()
    {
        Clip.Ffmpeg("-f lavfi -i color=s=400x400 -frames:v 1 {}", _scratch["cover.png"]);
        Clip.Ffmpeg(
            "-f lavfi -i sine=d=1 -i {} -i {} -map 0 -map 1 -map 2 -c:v copy -disposition:v:0 attached_pic {}",
            _scratch["cover.png"], Clip.Write(_scratch["clean.mp4"]), _scratch["album.mp4"]);
        Clip.Ffmpeg("-f lavfi -i sine=d=1 -i {} -map 0 -map 1 -c:v copy -disposition:v attached_pic {}", _scratch["cover.png"],
            _scratch["song.m4a"]);

        Assert.Equal(VideoProbeTests.ClipSize, VideoProbeTests.AskFfprobe(_scratch["album.mp4"]));
        Clip.AssertClean(Clip.Read(_scratch["album.mp4"]));
        Assert.Contains("no video stream", Clip.Refusal(_scratch["song.m4a"]));
    }

    [Theory]
    [InlineData("it's \"here\"; a|b.mp4")]
    [InlineData("-rtsp:12:30 100%d%.mp4")]
    [InlineData("café 摄像头 [1] #2?.MP4")]
    [InlineData("two\nlines timed out.mp4")]
    public void Any_file_name_works(string name)
    {
        File.Move(Clip.Write(_scratch["clean.mp4"]), _scratch[name]);

        Clip.AssertClean(Clip.Read(Path.GetRelativePath(Environment.CurrentDirectory, _scratch[name])));
    }

    [Fact]
    public void A_title_that_looks_like_a_frame_is_not_taken_for_one()
    {
        string title = "title=x\n[Parsed_showinfo_1 @ 0x1] [info] n:   0 pts:      0 pts_time:0 fmt:yuv420p s:16x16 i:P";
        Clip.Ffmpeg("-i {} -c copy -metadata {} {}", Clip.Write(_scratch["clean.mp4"]), title, _scratch["titled.mkv"]);

        Clip.AssertClean(Clip.Read(new Uri(_scratch["titled.mkv"]).AbsoluteUri));
    }

    [Fact]
    public void Odd_sizes_keep_every_row_and_column()
    {
        Reading reading = Clip.Read(Clip.Write(_scratch["odd.mkv"], "-vf format=yuv444p,crop=159:119:0:0 -c:v ffv1"));

        Assert.Equal(Clip.Frames, reading.Frames.Count);
        Frame last = reading.Frames[^1];
        Assert.Equal((159, 119, 80, 60), (last.Width, last.Height, last.ChromaU.Width, last.ChromaU.Height));
        Assert.Equal(Clip.Draw(Clip.Frames - 1).Luma.Row(118)[..159], last.Luma.Row(118));
    }

    [Fact]
    public void A_variable_rate_keeps_its_times_and_a_long_pause_is_a_break()
    {
        Reading reading =
            Clip.Read(Clip.Write(_scratch["uneven.mkv"], "-vf setpts='N+gte(N,5)*7+gte(N,10)*64800000' -vsync passthrough", 12));

        Assert.Equal(
            [0, 1, 2, 3, 4, 12, 13, 14, 15, 16, 64_800_017, 64_800_018],
            reading.Frames.Select(frame => (long)(frame.Timestamp / Clip.Interval)));
        Assert.Equal([10], reading.Breaks);
    }

    [Theory]
    [InlineData(null, null, 96, 64)]
    [InlineData(80, null, 80, 54)]
    [InlineData(null, 33, 50, 33)]
    [InlineData(51, 50, 51, 50)]
    public void Frames_have_the_processing_size_and_know_the_source_size_when_it_changes(
        int? width, int? height, int newWidth, int newHeight)
    {
        File.WriteAllBytes(_scratch["both.h264"], [
            .. File.ReadAllBytes(Clip.Write(_scratch["a.h264"])),
                .. File.ReadAllBytes(Clip.Write(_scratch["b.h264"], "-s 96x64"))]);

        Reading reading = Clip.Read(new VideoSource { Location = _scratch["both.h264"], Width = width, Height = height });

        Assert.Equal(2 * Clip.Frames, reading.Frames.Count);
        Assert.Equal([Clip.Frames], reading.Breaks);
        Assert.Equal((Clip.Width, Clip.Height), (reading.Frames[0].SourceWidth, reading.Frames[0].SourceHeight));
        Frame last = reading.Frames[^1];
        Assert.Equal((96, 64, newWidth, newHeight), (last.SourceWidth, last.SourceHeight, last.Width, last.Height));
        Assert.All(reading.Frames, frame => Assert.Equal(128, frame.ChromaV.Pixels[^1]));
    }

    [Theory]
    [InlineData(5, new[] { 0, 5, 10, 15 })]
    [InlineData(10, new[] { 0, 3, 5, 8, 10, 13, 15, 18 })]
    [InlineData(60, new[] { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19 })]
    public void A_frame_rate_leaves_frames_out_and_the_rest_keep_their_index_and_time(double fps, int[] kept)
    {
        Reading reading = Clip.Read(new VideoSource { Location = Clip.Write(_scratch["clean.mp4"]), Fps = fps });

        Assert.Equal(
            kept.Select(i => ((long)i, i * Clip.Interval)), reading.Frames.Select(frame => (frame.Index, frame.Timestamp)));
        Assert.All(reading.Frames, frame => Clip.AssertShows((int)frame.Index, frame));
    }

    [Theory]
    [InlineData("cut.mp4", "-movflags faststart")]
    [InlineData("cut.mkv", "")]
    [InlineData("cut.avi", "")]
    public void A_truncated_file_gives_its_good_frames_and_a_warning(string name, string encoding)
    {
        byte[] whole = File.ReadAllBytes(Clip.Write(_scratch[name], encoding));
        File.WriteAllBytes(_scratch[name], whole[..(whole.Length * 6 / 10)]);

        Reading reading = Clip.Read(_scratch[name]);

        Assert.InRange(reading.Frames.Count, 5, Clip.Frames - 1);
        Assert.All(reading.Frames[..^1], frame => Clip.AssertShows((int)frame.Index, frame));
        Assert.Contains("damaged or cut short", Assert.Single(reading.Warnings));
    }

    [Fact]
    public void A_damaged_file_gives_the_same_frames_on_every_run()
    {
        byte[] file = File.ReadAllBytes(Clip.Write(_scratch["noisy.h264"], "-c:v libx264 -preset veryfast -crf 8", frames: 100));
        var random = new Random(1);
        for (int i = 0; i < 40; i++)
        {
            file[random.Next(2000, file.Length)] ^= 0x55;
        }

        File.WriteAllBytes(_scratch["noisy.h264"], file);
        byte[] Pixels() => [.. Clip.Read(_scratch["noisy.h264"]).Frames.SelectMany(frame => frame.Luma.Pixels.ToArray())];

        byte[] first = Pixels();

        Assert.True(first.Length > 50 * Clip.Width * Clip.Height);
        Assert.All([Pixels(), Pixels()], again => Assert.True(first.AsSpan().SequenceEqual(again)));
    }

    [Fact]
    public void Length_and_rate_are_known_once_open_and_reading_allocates_nothing()
    {
        using var reader = VideoReader.Open(new VideoSource { Location = Clip.Write(_scratch["long.mp4"], frames: 300) });
        Assert.Equal((300, 25), (reader.ExpectedFrames, reader.FrameRate));
        long Allocated(int frames)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int i = 0; i < frames; i++)
            {
                reader.Read()!.Dispose();
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated(100);

        // The least of a few, because the queue of announced frames may still grow once.
        Assert.Equal(0, new[] { Allocated(60), Allocated(60), Allocated(60) }.Min());
    }

    [Fact]
    public void Automatic_hardware_decoding_falls_back_to_the_processor() =>
        Clip.AssertClean(Clip.Read(
            new VideoSource { Location = Clip.Write(_scratch["clean.mp4"]), HardwareDecoding = HardwareDecoding.Auto }));
}
