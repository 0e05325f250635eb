using System.Numerics;
using System.Runtime.InteropServices;
using Pipeline.Abstractions;

namespace Pipeline.Engine.Tracking.Matching;

/// <summary>
/// Remembers places where the detector keeps reporting something that never moves and never scores well, such as a
/// signpost. Detections there start no track and continue none, until their mean score is good enough.
/// </summary>
internal sealed class ClutterMap
{
    private const int MostPlaces = 256;
    private const float ScoreRate = 0.2f;

    private readonly List<(Detection Mean, double SeenAt)> _places = [];

    public void Clear() => _places.Clear();

    public void Add(Detection detection, double now)
    {
        if (_places.Count == MostPlaces)
        {
            _places.RemoveAt(0);
        }

        _places.Add((detection, now));
    }

    /// <summary>Follows the camera's motion, and forgets places where nothing has been detected for a while.</summary>
    public void Advance(Vector2 shift, double forgetBefore)
    {
        for (int i = _places.Count - 1; i >= 0; i--)
        {
            var (mean, seenAt) = _places[i];
            _places[i] = (mean with { Box = mean.Box with { X = mean.Box.X + shift.X, Y = mean.Box.Y + shift.Y } }, seenAt);
            if (seenAt < forgetBefore)
            {
                _places.RemoveAt(i);
            }
        }
    }

    /// <summary>Whether a detection is of known clutter, which it then counts towards.</summary>
    public bool Absorb(Detection detection, double now, SceneSetup setup)
    {
        foreach (ref var place in CollectionsMarshal.AsSpan(_places))
        {
            if (place.Mean.Class == detection.Class && place.Mean.Box.IoU(detection.Box) >= setup.Parameters.SamePlaceIoU)
            {
                place = (place.Mean with { Score = float.Lerp(place.Mean.Score, detection.Score, ScoreRate) }, now);
                ScoreThresholds thresholds = setup.ThresholdsFor(detection.Class);
                return place.Mean.Score < thresholds.Still && detection.Score < thresholds.Sure;
            }
        }

        return false;
    }
}
