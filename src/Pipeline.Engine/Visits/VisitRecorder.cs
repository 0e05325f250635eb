using Pipeline.Engine.Imaging;
using Pipeline.Engine.Rules;
using Pipeline.Engine.Tracking;
using Pipeline.Engine.Video;

namespace Pipeline.Engine.Visits;

/// <summary>Keeps the path, the best frame and the last frame of each of one camera's tracks, until it ends.</summary>
internal sealed class VisitRecorder
{
    // Beyond both limits the oldest best frame is encoded, so a full car park does not hold a frame for each car.
    private const long MostHeldBytes = 8 << 20;
    private const int FewestHeldFrames = 3;

    // A new best frame must be this much better, so that a track changes it a few times and not on every frame.
    private const float Improvement = 1.1f;

    private readonly Dictionary<long, Visit> _visits = [];
    private readonly HashSet<PooledFrame> _held = [];

    /// <summary>Call it on each frame, after the rules and before their events are published.</summary>
    public void Record(PooledFrame frame, IReadOnlyList<TrackSnapshot> tracks, SceneRules rules, DateTimeOffset now)
    {
        bool hasNewBest = false;
        for (int i = 0; i < tracks.Count; i++)
        {
            TrackSnapshot track = tracks[i];
            if (track.State != TrackState.Active || !track.Box.IsValid || rules.TimeInView(track.Id) is null)
            {
                continue;
            }

            if (!_visits.TryGetValue(track.Id, out Visit? visit))
            {
                _visits[track.Id] = visit = new Visit(frame.Frame.SourceWidth, frame.Frame.SourceHeight);
            }

            visit.Path.Add(now.ToUnixTimeMilliseconds(), track.Box);
            visit.Score = visit.Score > track.Score ? visit.Score : track.Score;

            // Only a zone's exit can come after the track was last seen, and needs that frame.
            visit.LastFrame?.Dispose();
            visit.LastFrame = rules.IsInAnyZone(track.Id) ? frame.Retain() : null;

            float toBeat = Improvement * visit.Quality, quality = PictureQuality.Unobstructed(track, frame.Frame);
            quality *= quality > toBeat ? PictureQuality.Clearness(track, tracks) : 1;
            if (visit.Best is null || quality > toBeat)
            {
                visit.Best?.Dispose();
                visit.Best = new EventPicture(frame, track);
                visit.Quality = quality;
                visit.BestAt = now;
                hasNewBest = true;
            }
        }

        if (hasNewBest)
        {
            LimitMemory(frame.Pixels.Length);
        }
    }

    /// <summary>The frame on which a track in a zone was last seen. It is borrowed.</summary>
    public PooledFrame? LastFrameOf(long trackId) => _visits.GetValueOrDefault(trackId)?.LastFrame;

    public VisitTrace? TraceOf(long trackId) => _visits.TryGetValue(trackId, out Visit? visit)
        ? new VisitTrace(visit.Width, visit.Height, visit.Path.ToArray(), visit.Score is { } score ? Math.Round(score, 3) : null)
        : null;

    /// <summary>Forgets a track.</summary>
    /// <returns>Its best picture, which the caller disposes.</returns>
    public EventPicture? End(long trackId)
    {
        _visits.Remove(trackId, out Visit? visit);
        visit?.LastFrame?.Dispose();
        return visit?.Best;
    }

    private void LimitMemory(int frameBytes)
    {
        long mostFrames = Math.Max(FewestHeldFrames, MostHeldBytes / frameBytes);
        while (_visits.Count > mostFrames)
        {
            Visit? oldest = null;
            foreach (Visit visit in _visits.Values)
            {
                if (visit.Best?.Frame is { } frame && _held.Add(frame) && !(oldest?.BestAt <= visit.BestAt))
                {
                    oldest = visit;
                }
            }

            bool fits = _held.Count <= mostFrames;
            _held.Clear();
            if (fits)
            {
                return;
            }

            oldest!.Best!.Compact();
        }
    }

    private sealed record Visit(int Width, int Height)
    {
        public TrackPath Path { get; } = new();

        public float? Score { get; set; }

        public PooledFrame? LastFrame { get; set; }

        public EventPicture? Best { get; set; }

        public float Quality { get; set; }

        public DateTimeOffset BestAt { get; set; }
    }
}
