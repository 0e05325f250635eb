using Pipeline.Abstractions;
using Pipeline.Engine.Detectors;
using Pipeline.Engine.Detectors.Planning;

namespace Pipeline.Engine.Tracking.Matching;

/// <summary>Places where the model half saw something that has no track: too small to score well, or cut off by a crop.</summary>
internal sealed class DetectionHints
{
    // The next crop is this much larger than the part that was seen, and grows again if that is not enough.
    private const float Widening = 1.3f;

    private readonly List<(Box Box, double SeenAt)> _hints = [];

    public void Clear() => _hints.Clear();

    public void AddTo(SceneDemand demand, TrackingParameters parameters)
    {
        foreach (var (box, _) in _hints)
        {
            demand.Objects.Add(new ObjectDemand(box, 0, parameters.HintUrgency));
        }
    }

    /// <summary>Drops the hints that an answer has settled, and adds its own.</summary>
    public void Update(DetectionRequest answer, DetectionSet detections, List<Track> tracks, SceneSetup setup)
    {
        double now = answer.Input.Now;
        for (int i = _hints.Count - 1; i >= 0; i--)
        {
            if (answer.Covers(_hints[i].Box) || now - _hints[i].SeenAt > setup.Parameters.HintKeptSeconds)
            {
                _hints.RemoveAt(i);
            }
        }

        for (int i = 0; i < detections.Count; i++)
        {
            var (box, score, objectClass) = detections[i].Detection;
            if (!detections.IsTaken(i) && !detections[i].IsCrowded && !answer.Covers(box)
                && score >= setup.Parameters.HintShare * setup.ThresholdsFor(objectClass).Start)
            {
                _hints.Add((box, now));
            }
        }

        foreach (var (box, score, objectClass) in answer.Truncated)
        {
            if (score >= setup.ThresholdsFor(objectClass).Start && !IsPartOfTrack(box, tracks, setup.Parameters))
            {
                _hints.Add((Box.FromCenter(box.CenterX, box.CenterY, Widening * box.Width, Widening * box.Height), now));
            }
        }
    }

    private static bool IsPartOfTrack(Box part, List<Track> tracks, TrackingParameters parameters)
    {
        foreach (Track track in tracks)
        {
            if (track.WasDetected && track.Active.BoxWhenAsked.Intersect(part).Area > parameters.GroupedAboveShare * part.Area)
            {
                return true;
            }
        }

        return false;
    }
}
