using System.Security.Cryptography;
using System.Text;
using Pipeline.Engine.Video.Copying;
using Pipeline.Engine.Video.Ffmpeg;
using static System.FormattableString;

namespace Pipeline.Storage.Clips;

/// <summary>The stored frames that make up one clip, in decoding order from a key frame on.</summary>
internal sealed class Clip
{
    public const long MaxBytes = 512 << 20;

    // FFmpeg needs every frame to have a time of its own.
    private static readonly TimeSpan ShortestStep = TimeSpan.FromMilliseconds(1);

    private readonly SegmentHeader _format;
    private readonly List<StoredFrame> _frames;
    private readonly TimeSpan[] _times;

    private Clip(SegmentHeader format, List<StoredFrame> frames)
    {
        _format = format;
        _frames = frames;
        _times = TimesOf(frames);
    }

    public int Frames => _frames.Count;

    public long Bytes => _frames.Sum(frame => (long)frame.Length);

    /// <summary>The same for two clips only if their MP4s are the same.</summary>
    public string Tag => Convert.ToHexStringLower(
        SHA256.HashData(Encoding.UTF8.GetBytes(Invariant(
            $"{_frames[0]} {_frames[^1]} {_frames[0].Time.UtcTicks} {Frames} {FfmpegInstallation.Current.Libavformat}"))),
        0,
        16);

    /// <summary>The frames between two times, and those that are needed to decode them.</summary>
    /// <param name="stored">Of segments in this format, in their order.</param>
    /// <param name="mostFrames">Takes only the first frames, which are the same however many follow.</param>
    public static Clip? Select(
        SegmentHeader format, List<StoredFrame> stored, DateTimeOffset from, DateTimeOffset to, int? mostFrames)
    {
        int first = stored.FindIndex(frame => frame.Time >= from && frame.Time <= to);
        int key = first < 0 ? -1 : stored.FindLastIndex(first, frame => frame.IsKey);
        if (key < 0)
        {
            return null;
        }

        // An open GOP starts with frames that are shown before its key frame, and are built on the GOP before.
        long bytes = 0;
        List<StoredFrame> frames =
        [
            .. stored[key..(stored.FindLastIndex(frame => frame.Time <= to) + 1)]
                .Where(frame => frame.Time >= stored[key].Time)
                .TakeWhile(frame => (bytes += frame.Length) <= MaxBytes)
                .Take(mostFrames ?? int.MaxValue),
        ];
        return new Clip(format, frames);
    }

    public ClipInfo Describe(bool isComplete)
    {
        // The last frame is shown for as long as most are.
        TimeSpan[] inOrder = [.. _times.Order()];
        TimeSpan[] steps = [.. inOrder.Skip(1).Zip(inOrder, (next, time) => next - time).Order()];
        TimeSpan duration = inOrder[^1] + steps.ElementAtOrDefault(steps.Length / 2);
        return new ClipInfo(
            DateTimeOffset.FromUnixTimeMilliseconds(_frames[0].Time.ToUnixTimeMilliseconds()),
            Math.Round(duration.TotalSeconds, 3),
            $"video/mp4; codecs=\"{ParameterSets.CodecString(_format.Codec, _format.SequenceSet)}\"",
            _format.Codec == VideoCodec.H264 ? "h264" : "h265",
            isComplete,
            Frames);
    }

    /// <inheritdoc cref="Mp4Writer.WriteAsync" path="/returns"/>
    public Task<string?> WriteMp4Async(string path, CancellationToken cancellation) =>
        Mp4Writer.WriteAsync(path, _format.Codec, _times, ReadFrames(), cancellation);

    // Where one run of FFmpeg follows another, their times may overlap by a frame or two.
    private static TimeSpan[] TimesOf(List<StoredFrame> frames)
    {
        var times = new TimeSpan[frames.Count];
        TimeSpan latest = TimeSpan.Zero;
        TimeSpan floor = TimeSpan.Zero;
        foreach (var (i, frame) in frames.Index())
        {
            floor = frame.IsKey ? latest : floor;
            times[i] = frame.Time - frames[0].Time > floor ? frame.Time - frames[0].Time : floor;
            latest = times[i] > latest ? times[i] : latest;
        }

        TimeSpan previous = -ShortestStep;
        foreach (int i in Enumerable.Range(0, times.Length).OrderBy(i => times[i]).ThenBy(i => frames[i].Time).ToArray())
        {
            previous = times[i] = times[i] > previous + ShortestStep ? times[i] : previous + ShortestStep;
        }

        return times;
    }

    private IEnumerable<ReadOnlyMemory<byte>> ReadFrames()
    {
        byte[] buffer = new byte[_frames.Max(frame => frame.Length)];
        foreach (IGrouping<string, StoredFrame> segment in _frames.GroupBy(frame => frame.Path))
        {
            using FileStream file = SegmentFile.Open(segment.Key);
            foreach (StoredFrame frame in segment)
            {
                file.Position = frame.Offset;
                file.ReadExactly(buffer, 0, frame.Length);
                yield return buffer.AsMemory(0, frame.Length);
            }
        }
    }
}
