using Pipeline.Abstractions;
using Pipeline.Engine.Cameras;
using Pipeline.Engine.Video.Copying;
using Pipeline.Storage.Background;

namespace Pipeline.Storage.Clips;

/// <summary>
/// Holds one camera's last seconds in memory, and has those round its events written, each frame once. Any thread may call
/// it, and none waits for the disk.
/// </summary>
internal sealed class ClipRecorder(
    string camera, long epoch, ClipSettings settings, DateTimeOffset startedAt, ClipWriter writer, ILogger logger)
    : IEncodedFrameSink
{
    public const long MaxHeldBytes = 48 << 20;

    /// <summary>A frame that is shown this much later than a clip's end may still be needed to decode it.</summary>
    public static readonly TimeSpan ReorderMargin = TimeSpan.FromSeconds(1);

    private static readonly TimeSpan SegmentLength = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan ClockJump = TimeSpan.FromSeconds(10);

    private readonly Lock _gate = new();
    private readonly ThrottledErrorLog _errors = new("Clips", logger);
    private readonly List<EncodedFrame> _held = [];
    private readonly Dictionary<long, DateTimeOffset> _visitStarts = [];
    private DateTimeOffset _keepUntil;
    private DateTimeOffset _newest;
    private long _heldBytes;

    // The frames in _held before this place have been written, or passed over for good.
    private int _unwritten;
    private OpenSegment? _segment;
    private long _segmentBytes;

    public ClipSettings Settings { get; set; } = settings;

    /// <summary>Events have whole milliseconds, and none of this camera's may seem to be earlier.</summary>
    public DateTimeOffset Session { get; private set; } = startedAt.AddMilliseconds(-1);

    /// <summary>Why no video arrives.</summary>
    public string? Problem => _errors.Problem;

    /// <summary>Whether every frame up to a time has come.</summary>
    public bool HasPassed(DateTimeOffset time)
    {
        lock (_gate)
        {
            return _newest > time + ReorderMargin;
        }
    }

    /// <summary>Keeps the video round an event, if it is a track's or an alert.</summary>
    public void Note(CameraEvent raised)
    {
        if (raised.TrackId is null && raised.Type != EventTypes.Alert)
        {
            return;
        }

        lock (_gate)
        {
            if (raised is { Type: EventTypes.TrackStarted, TrackId: { } started })
            {
                _visitStarts[started] = raised.Time;
            }
            else if (raised is { Type: EventTypes.TrackEnded, TrackId: { } ended })
            {
                _visitStarts.Remove(ended);
            }

            Session = raised.Time < Session ? raised.Time.AddMilliseconds(-1) : Session;
            KeepUntil(raised.Time + Settings.After);
            WriteFrom(raised.Time - Settings.Before);
        }
    }

    public void Add(EncodedFrame frame)
    {
        lock (_gate)
        {
            _errors.Clear();
            if (_newest - frame.Time > ClockJump)
            {
                FollowClockBack(_newest - frame.Time);
            }

            _newest = frame.Time > _newest ? frame.Time : _newest;
            _held.Add(frame);
            _heldBytes += frame.Data.Length;
            if (IsWanted(frame.Time))
            {
                WriteFrom(frame.Time);
            }

            if (frame.IsKey)
            {
                Forget(Math.Max(0, KeyFrameFor(frame.Time - Settings.Before - ReorderMargin)));
            }

            while (_heldBytes > MaxHeldBytes)
            {
                Forget(_held.FindIndex(1, held => held.IsKey) is > 0 and var nextKey ? nextKey : _held.Count);
            }
        }
    }

    public void Fail(string reason)
    {
        lock (_gate)
        {
            _errors.Report(reason);
        }
    }

    private void KeepUntil(DateTimeOffset time) => _keepUntil = time > _keepUntil ? time : _keepUntil;

    private bool IsWanted(DateTimeOffset time)
    {
        foreach (var (track, start) in _visitStarts)
        {
            if (time <= start + ClipSettings.LongestVisit)
            {
                return true;
            }

            KeepUntil(start + ClipSettings.LongestVisit + Settings.After);
            _visitStarts.Remove(track);
        }

        return time <= _keepUntil + ReorderMargin;
    }

    // Otherwise everything would be kept until the clock had caught up.
    private void FollowClockBack(TimeSpan step)
    {
        DateTimeOffset now = _newest - step;
        _keepUntil = _keepUntil > now + Settings.After + ClockJump ? _keepUntil - step : _keepUntil;
        foreach (var (track, start) in _visitStarts.Where(visit => visit.Value > now + ClockJump).ToArray())
        {
            _visitStarts[track] = start - step;
        }

        _newest = now;
        _segment = null;
        Forget(_held.Count);
    }

    /// <returns>The place from which the frames since a time can be decoded; -1 if it is no longer held.</returns>
    private int KeyFrameFor(DateTimeOffset time) =>
        _held.FindIndex(held => held.Time >= time) is >= 0 and var first ? _held.FindLastIndex(
            first, held => held.IsKey) : _held.Count;

    private void WriteFrom(DateTimeOffset time)
    {
        bool goesOn = _segment is not null && _unwritten >= _held.Count - 1;
        if (!goesOn && KeyFrameFor(time) is var key && key > _unwritten)
        {
            if (key == _held.Count)
            {
                return;
            }

            _unwritten = key;
            _segment = null;
        }

        for (; _unwritten < _held.Count; _unwritten++)
        {
            Write(_held[_unwritten]);
        }
    }

    private void Write(EncodedFrame frame)
    {
        if (frame.IsKey && !Continues(frame))
        {
            byte[] sequenceSet = ParameterSets.SequenceSet(frame.Codec, frame.Data).ToArray();
            _segment = new OpenSegment(
                camera, frame.Time, new SegmentHeader(epoch, Session, Settings.Before, Settings.After, frame.Codec, sequenceSet));
            _segmentBytes = 0;
        }

        _segmentBytes += frame.Data.Length;
        if (_segment is not { IsBroken: false } || !writer.TryAdd(_segment, frame))
        {
            _segment = null;
            writer.CountDropped(1);
        }
    }

    private bool Continues(EncodedFrame key) =>
        _segment is { IsBroken: false, Header: var header }
        && key.Time - _segment.Start < SegmentLength && _segmentBytes < writer.SegmentBytes
        && (header.Before, header.After) == (Settings.Before, Settings.After)
        && header.HasFormat(key.Codec, ParameterSets.SequenceSet(key.Codec, key.Data));

    private void Forget(int count)
    {
        // What follows a frame that was never written cannot go into the same segment.
        _segment = count > _unwritten ? null : _segment;
        _unwritten = Math.Max(0, _unwritten - count);
        _heldBytes -= _held.Take(count).Sum(frame => (long)frame.Data.Length);
        _held.RemoveRange(0, count);
    }
}
