using static Pipeline.Engine.Video.Copying.TransportStream;

namespace Pipeline.Engine.Video.Copying;

/// <summary>
/// Gives the frames of one run of FFmpeg their time by the worker's clock. It is told when some of them were seen, and
/// holds each frame until one that is shown no earlier has been. Any thread may call it.
/// </summary>
/// <param name="mostEarly">How long before it was seen a frame may be placed, for the sake of smooth playing.</param>
/// <param name="mostLate">How long after.</param>
/// <param name="notBefore">The time of the last frame of the run before.</param>
internal sealed class FrameTimer(
    Action<EncodedFrame> onFrame, TimeSpan mostEarly, TimeSpan mostLate, Func<DateTimeOffset> notBefore)
{
    // H.264 and H.265 let a frame be decoded at most this many frames before it is shown.
    private const int ReorderDepth = 16;

    // The frame that is shown after a key frame is decoded at most this many frames later.
    private const int PyramidDepth = 6;
    private const int MaxWaitingFrames = 2000;
    private const int MaxWaitingBytes = 24 << 20;
    private const int MaxAnchors = 512;

    // Frames move towards the time at which they are seen by this part of the difference each.
    private const int Inertia = 16;

    private static readonly TimeSpan ShortestStep = TimeSpan.FromMilliseconds(1);
    private static readonly TimeSpan UsualStep = TimeSpan.FromMilliseconds(40);
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    private readonly Lock _gate = new();
    private readonly List<CopiedFrame> _waiting = [];
    private readonly List<Anchor> _anchors = [];
    private readonly Queue<DateTimeOffset> _recent = new();
    private Anchor? _first;
    private Anchor? _previous;
    private long _waitingBytes;
    private bool _hasSeenAny;
    private bool _isClosed;

    /// <summary>
    /// Set for a camera. Over RTSP the first frame has no timestamp, and with B-frames FFmpeg's guess is that of a later one.
    /// </summary>
    public bool DistrustsFirstStamp { get; init; }

    public void Add(CopiedFrame frame)
    {
        lock (_gate)
        {
            if (!_isClosed)
            {
                _waiting.Add(frame);
                _waitingBytes += frame.Data.Length;
                Release();
            }
        }
    }

    /// <summary>Call it in the order in which frames are shown. Frames may be left out.</summary>
    /// <param name="stamp">In 90 kHz ticks.</param>
    public void Seen(long stamp, DateTimeOffset at)
    {
        lock (_gate)
        {
            bool isFirst = !_hasSeenAny;
            _hasSeenAny = true;
            if (_isClosed || (isFirst && DistrustsFirstStamp))
            {
                return;
            }

            if (_anchors.Count == MaxAnchors)
            {
                _anchors.RemoveAt(0);
            }

            _anchors.Add(new Anchor(stamp, _anchors is [.., var last] ? Smooth(last, stamp, at) : at));
            _first ??= _anchors[0];
            Release();
        }
    }

    /// <summary>Hands over the frames that still wait. A run of which nothing was seen gives none.</summary>
    public void Close()
    {
        lock (_gate)
        {
            _isClosed = true;
            Release();
        }
    }

    private static DateTimeOffset Clamp(DateTimeOffset time, DateTimeOffset least, DateTimeOffset most) =>
        time < least ? least : time > most ? most : time;

    private static bool IsWithin(TimeSpan step, TimeSpan most) => step >= TimeSpan.Zero && step <= most;

    private static DateTimeOffset? TimeBetween(Anchor before, Anchor after, long stamp)
    {
        TimeSpan span = Between(before.Stamp, after.Stamp);
        TimeSpan sinceBefore = Between(before.Stamp, stamp);
        TimeSpan elapsed = after.Time - before.Time;
        if (span > TimeSpan.Zero && span <= 2 * elapsed + Second)
        {
            return IsWithin(sinceBefore, span) ? before.Time + elapsed * (sinceBefore / span) : null;
        }

        // The timestamps jumped, or the frames came in a burst. A frame belongs to the side whose timestamp is nearer.
        TimeSpan untilAfter = Between(stamp, after.Stamp);
        TimeSpan reach = span > TimeSpan.Zero ? span : span < -Second ? elapsed + 2 * UsualStep : TimeSpan.Zero;
        bool isBefore = IsWithin(sinceBefore, reach) && !IsWithin(untilAfter, sinceBefore);
        return isBefore ? Clamp(before.Time + sinceBefore, before.Time, after.Time)
            : IsWithin(untilAfter, reach) ? Clamp(after.Time - untilAfter, before.Time, after.Time)
            : null;
    }

    private DateTimeOffset Smooth(Anchor last, long stamp, DateTimeOffset seenAt)
    {
        TimeSpan step = Between(last.Stamp, stamp);
        if (step < TimeSpan.Zero || seenAt < last.Time - Second)
        {
            // The camera's clock was set back, or the worker's.
            return seenAt < last.Time - Second || seenAt > last.Time ? seenAt : last.Time + ShortestStep;
        }

        DateTimeOffset due = last.Time + step;
        DateTimeOffset near = Clamp(due + (seenAt - due) / Inertia, seenAt - mostEarly, seenAt + mostLate);
        DateTimeOffset time = (near - due).Duration() > Second ? seenAt : near;
        return time > last.Time + ShortestStep ? time : last.Time + ShortestStep;
    }

    private void Release()
    {
        if (DistrustsFirstStamp && _previous is null && _waiting.Count > 0 && _anchors is [var first, ..])
        {
            if (_waiting.Count <= PyramidDepth && !MustGoOn())
            {
                return;
            }

            long earliest = _waiting.Skip(1).Take(ReorderDepth).Select(frame => frame.Stamp).Append(first.Stamp)
                .MinBy(stamp => Between(first.Stamp, stamp));
            _waiting[0] = _waiting[0] with { Stamp = earliest - Ticks(UsualStep) };
        }

        while (_waiting is [var next, ..])
        {
            DateTimeOffset? time = TimeOf(next.Stamp);
            if (time is null && !MustGoOn())
            {
                return;
            }

            _waiting.RemoveAt(0);
            _waitingBytes -= next.Data.Length;
            if ((time ?? Guess(next.Stamp)) is { } known)
            {
                _previous = new Anchor(next.Stamp, known);
                ForgetAnchors(known);
                onFrame(new EncodedFrame(next.Codec, next.Data, next.IsKey, known));
            }
        }
    }

    // A frame with a stray timestamp is never seen, and none is while tracking hangs.
    private bool MustGoOn() =>
        _isClosed || _waiting.Count > MaxWaitingFrames || _waitingBytes > MaxWaitingBytes
        || (_waiting.Count > 2 * ReorderDepth && TimeOf(_waiting[2 * ReorderDepth].Stamp) is not null);

    private DateTimeOffset? TimeOf(long stamp)
    {
        // FFmpeg may round the two outputs' timestamps differently.
        foreach (Anchor anchor in _anchors)
        {
            if (Between(anchor.Stamp, stamp).Duration() < ShortestStep / 2)
            {
                return anchor.Time;
            }
        }

        for (int i = 1; i < _anchors.Count; i++)
        {
            if (TimeBetween(_anchors[i - 1], _anchors[i], stamp) is { } time)
            {
                return time;
            }
        }

        // Before the first frame that was seen: those that a busy camera dropped, or that a file tells players to skip.
        return _anchors is [var first, ..] && first == _first
            && Between(stamp, first.Stamp) is var early && IsWithin(early, ReaderContext.KeyFrameTimeout)
            ? first.Time - Squeeze(early, first.Time - notBefore())
            : null;
    }

    // Keeps their order, and keeps them after the run before.
    private static TimeSpan Squeeze(TimeSpan early, TimeSpan room) =>
        room > ReaderContext.KeyFrameTimeout || room <= TimeSpan.Zero ? early : room * (early / (early + room));

    private DateTimeOffset? Guess(long stamp) => (_previous ?? (_anchors is [.., var last] ? last : null)) is { } known
        ? known.Time + (Between(known.Stamp, stamp) is var step && step.Duration() <= 2 * Second ? step : ShortestStep)
        : null;

    // Old anchors must go, or the frames after a jump back would be taken for those that first had their timestamps.
    private void ForgetAnchors(DateTimeOffset released)
    {
        _recent.Enqueue(released);
        if (_recent.Count > ReorderDepth)
        {
            DateTimeOffset oldest = _recent.Dequeue();
            int stale = _anchors.FindLastIndex(anchor => anchor.Time <= oldest && anchor.Time <= released);
            _anchors.RemoveRange(0, Math.Max(0, stale));
        }
    }

    private readonly record struct Anchor(long Stamp, DateTimeOffset Time);
}
