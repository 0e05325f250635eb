using System.Numerics;
using System.Runtime.InteropServices;
using Pipeline.Abstractions;
using Pipeline.Engine.Video;

namespace Pipeline.Engine.Tracking.Matching;

/// <summary>
/// Remembers places where the detector keeps reporting something that never moves and never scores well, such as a
/// signpost. Detections there start no track and continue none, until their mean score is good enough.
/// </summary>
internal sealed class ClutterMap
{
    private const int MostPlaces = 256;
    private const float ScoreRate = 0.2f;

    private readonly List<Place> _places = [];

    public void Clear() => _places.Clear();

    /// <summary>Notes a detection that belongs to no confirmed track.</summary>
    /// <param name="since">When it was first seen there. It is clutter once it has lasted.</param>
    public void Add(Detection detection, double since, double now, TrackingParameters parameters)
    {
        int index = IndexOf(detection, parameters);
        if (index >= 0)
        {
            _places[index] = _places[index] with { Since = Math.Min(since, _places[index].Since), SeenAt = now };
            return;
        }

        if (_places.Count == MostPlaces)
        {
            // What was seen once goes first, so that a crowd's stray detections do not push out the signposts.
            _places.RemoveAt(Math.Max(0, _places.FindIndex(static place => place.SeenAt == place.Since)));
        }

        _places.Add(new Place(detection, since, now));
    }

    /// <summary>Follows the camera's motion, and forgets places where nothing has been detected for a while.</summary>
    public void Advance(Vector2 shift, double forgetBefore)
    {
        for (int i = _places.Count - 1; i >= 0; i--)
        {
            Detection mean = _places[i].Mean;
            _places[i] = _places[i] with { Mean = mean with { Box = mean.Box.MovedBy(shift) } };
            if (_places[i].SeenAt < forgetBefore)
            {
                _places.RemoveAt(i);
            }
        }
    }

    /// <summary>Whether a detection is of known clutter.</summary>
    /// <param name="isClearView">The model saw it at a useful size, so that its score counts towards the mean.</param>
    public bool Contains(Detection detection, bool isClearView, double now, SceneSetup setup)
    {
        int index = IndexOf(detection, setup.Parameters);
        if (index < 0 || _places[index].SeenAt - _places[index].Since < setup.Parameters.ClutterAfterSeconds)
        {
            return false;
        }

        ref Place place = ref CollectionsMarshal.AsSpan(_places)[index];
        float score = isClearView ? float.Lerp(place.Mean.Score, detection.Score, ScoreRate) : place.Mean.Score;
        place = place with { Mean = place.Mean with { Score = score }, SeenAt = now };
        ScoreThresholds thresholds = setup.ThresholdsFor(detection.Class);
        return score < thresholds.Still && detection.Score < thresholds.Sure;
    }

    private int IndexOf(Detection detection, TrackingParameters parameters)
    {
        for (int i = 0; i < _places.Count; i++)
        {
            if (_places[i].Mean.Class == detection.Class && _places[i].Mean.Box.IoU(detection.Box) >= parameters.SamePlaceIoU)
            {
                return i;
            }
        }

        return -1;
    }

    private readonly record struct Place(Detection Mean, double Since, double SeenAt);
}
