using Pipeline.Abstractions;
using Pipeline.Engine.Cameras;

namespace Pipeline.Storage.Clips;

/// <summary>The segments near an event that come from the same start of its camera, and in one format.</summary>
internal sealed class EventVideo
{
    private static readonly TimeSpan Reach = TimeSpan.FromSeconds(ClipSettings.MaxSeconds);

    // An event's own frame is placed a little before or after it.
    private static readonly TimeSpan FrameMargin = TimeSpan.FromMilliseconds(50);

    private readonly Segment[] _segments;

    private EventVideo(SegmentHeader header, Segment[] segments)
    {
        Header = header;
        _segments = segments;
    }

    /// <summary>That of the segment at the event's time, with the settings that were in force then.</summary>
    public SegmentHeader Header { get; }

    public static EventVideo? Find(ClipFolder folder, CameraEvent raised)
    {
        TimeSpan longest = raised.Type == EventTypes.TrackStarted ? ClipSettings.LongestVisit : TimeSpan.Zero;
        Segment[] near =
        [
            .. from listed in folder.Between(raised.Camera, raised.Time - Reach, raised.Time + longest + Reach)
               let header = SegmentFile.ReadHeader(listed.Path)
               where header is not null && header.Epoch == raised.Epoch && header.Session <= raised.Time
               select new Segment(listed.Start, listed.Path, header),
        ];
        if (near.Length == 0)
        {
            return null;
        }

        DateTimeOffset session = near.Max(segment => segment.Header.Session);
        near = [.. near.Where(segment => segment.Header.Session == session)];
        int at = Math.Max(0, Array.FindLastIndex(near, segment => segment.Start <= raised.Time));

        // The last segment before the event may have ended long ago, with the event's own beginning just after it.
        if (at + 1 < near.Length && !Alike(near[at], near[at + 1])
            && !SegmentFile.ReadFrames(near[at].Path).Exists(frame => frame.Time >= raised.Time - ClipRecorder.ReorderMargin))
        {
            at++;
        }

        SegmentHeader format = near[at].Header;
        bool Differs(Segment segment) => !segment.Header.HasFormat(format.Codec, format.SequenceSet);
        int end = Array.FindIndex(near, at, Differs) is >= 0 and var next ? next : near.Length;
        return new EventVideo(format, near[(Array.FindLastIndex(near, at, Differs) + 1)..end]);
    }

    /// <inheritdoc cref="Clip.Select"/>
    public Clip? Select(DateTimeOffset from, DateTimeOffset to, int? mostFrames)
    {
        from -= FrameMargin;
        to += FrameMargin;
        List<StoredFrame> stored = [];
        int first = Math.Max(0, Array.FindLastIndex(_segments, segment => segment.Start <= from));
        foreach (Segment segment in _segments.Skip(first).TakeWhile(segment => segment.Start <= to))
        {
            // Two segments cover the same time only after the clock was set back.
            if (stored is not [.., var last] || segment.Start > last.Time - ClipRecorder.ReorderMargin)
            {
                stored.AddRange(SegmentFile.ReadFrames(segment.Path));
            }
        }

        return Clip.Select(Header, stored, from, to, mostFrames);
    }

    private static bool Alike(Segment a, Segment b) =>
        (a.Header.Before, a.Header.After) == (b.Header.Before, b.Header.After)
        && a.Header.HasFormat(b.Header.Codec, b.Header.SequenceSet);

    private sealed record Segment(DateTimeOffset Start, string Path, SegmentHeader Header);
}
