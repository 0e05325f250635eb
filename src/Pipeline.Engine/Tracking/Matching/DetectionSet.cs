using System.Runtime.InteropServices;
using Pipeline.Abstractions;

namespace Pipeline.Engine.Tracking.Matching;

/// <summary>A detection, with what matching needs to know about it.</summary>
/// <param name="IsCrowded">It lies largely on a stronger detection of its class.</param>
/// <param name="IsWeak">It scores too little to start a track.</param>
internal readonly record struct Candidate(Detection Detection, ColorSignature Colors, bool IsCrowded, bool IsWeak)
{
    public Box Box => Detection.Box;
}

/// <summary>One frame's detections, the strongest first. An instance reuses its memory.</summary>
internal sealed class DetectionSet
{
    private readonly List<Candidate> _candidates = [];
    private readonly List<bool> _taken = [];
    private readonly BoxIndex _index = new();
    private TrackingParameters _parameters = TrackingParameters.Default;

    public int Count => _candidates.Count;

    public ref readonly Candidate this[int index] => ref CollectionsMarshal.AsSpan(_candidates)[index];

    /// <inheritdoc cref="BoxIndex.Touching"/>
    public ReadOnlySpan<int> Touching(Box area) => _index.Touching(area);

    /// <param name="detections">It is sorted in place.</param>
    public void Load(in Frame frame, List<Detection> detections, SceneSetup setup)
    {
        _parameters = setup.Parameters;
        detections.Sort(static (a, b) => (b.Score, a.Box.X, a.Box.Y).CompareTo((a.Score, b.Box.X, b.Box.Y)));
        _candidates.Clear();
        _taken.Clear();
        _index.Clear();
        for (int i = 0; i < detections.Count; i++)
        {
            _index.Add(i, detections[i].Box);
        }

        foreach (Detection detection in detections)
        {
            bool isWeak = detection.Score < setup.ThresholdsFor(detection.Class).Start;
            _candidates.Add(
                new Candidate(detection, ColorSignature.Of(frame, detection.Box), LiesOnAStrongerOne(detection), isWeak));
            _taken.Add(false);
        }
    }

    public bool IsTaken(int index) => _taken[index];

    /// <summary>Uses up a detection with its duplicates: detectors report one vehicle as both a car and a truck.</summary>
    public void Take(int index)
    {
        Box box = this[index].Box;
        foreach (int other in Touching(box))
        {
            _taken[other] |= box.IoU(this[other].Box) > _parameters.DuplicateAboveIoU;
        }
    }

    private bool LiesOnAStrongerOne(Detection detection)
    {
        foreach (int other in Touching(detection.Box))
        {
            if (other < Count && this[other].Detection is var stronger && stronger.Class == detection.Class
                && stronger.Box.Intersect(detection.Box).Area > _parameters.CrowdedAboveShare * MathF.Min(
                    stronger.Box.Area, detection.Box.Area))
            {
                return true;
            }
        }

        return false;
    }
}
