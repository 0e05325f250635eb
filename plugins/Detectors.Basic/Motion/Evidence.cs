using System.Numerics;
using System.Runtime.InteropServices;
using Pipeline.Abstractions;

namespace Detectors.Basic.Motion;

/// <summary>
/// Links each frame's blobs to those before, and weighs each link against the clutter of the last seconds: a sequential
/// likelihood ratio test. In a calm scene two sightings prove an object; in snow, what looks like a flake needs many.
/// </summary>
internal sealed class Evidence(CellGrid grid)
{
    // Blobs are linked from this likeness on. An object has first claim on one from the firm likeness on.
    private const float LeastLikeness = 0.02f;
    private const float FirmLikeness = 0.3f;

    // A blob that lies this much within an object's box, and is not tiny beside it, is that object or a part of it.
    private const float PartInsideShare = 0.5f;
    private const float LeastPartShare = 0.15f;

    private readonly List<Link> _links = [];
    private readonly List<Sighting> _sightings = [];
    private readonly List<Trail> _trails = [];
    private readonly Clutter _clutter = new(grid);

    /// <summary>Those with no unseen seconds are in the latest picture.</summary>
    public ReadOnlySpan<Trail> Trails => CollectionsMarshal.AsSpan(_trails);

    public void Clear()
    {
        _trails.Clear();
        _clutter.Clear();
    }

    public void Move(in Matrix3x2 transform)
    {
        foreach (ref Trail trail in CollectionsMarshal.AsSpan(_trails))
        {
            trail.Move(transform);
        }
    }

    /// <summary>Whether the middle of a region lies in the box of something that is taken for an object.</summary>
    public bool IsInObject(Region region)
    {
        Run middle = region.Runs[region.Runs.Count / 2];
        var run = new Box(middle.Left - 1, middle.Y - 1, middle.Right - middle.Left + 2, 3);
        foreach (ref readonly Trail trail in Trails)
        {
            if (trail.IsBelieved && trail.Blob.Box.Intersect(run).Area > 0)
            {
                return true;
            }
        }

        return false;
    }

    /// <param name="visible">The cells that the picture shows.</param>
    public void Observe(List<Blob> blobs, Box visible, float elapsedSeconds)
    {
        elapsedSeconds = MathF.Max(elapsedSeconds, 1e-3f);
        _clutter.Advance(elapsedSeconds);
        _sightings.Clear();
        foreach (Blob blob in blobs)
        {
            _sightings.Add(new Sighting(blob, new Appearance(blob)));
        }

        var inner = Box.FromCenter(visible.CenterX, visible.CenterY, visible.Width - 4, visible.Height - 4);
        var trails = CollectionsMarshal.AsSpan(_trails);
        var sightings = CollectionsMarshal.AsSpan(_sightings);
        ProposeLinks(trails, sightings, elapsedSeconds);
        foreach (Link link in _links)
        {
            ref Sighting sighting = ref sightings[link.Sighting];
            if (!sighting.IsTaken && trails[link.Trail].UnseenSeconds > 0)
            {
                float logRatio = MathF.Log(link.Density * grid.Count / ExpectedClutter(link.Sighting));
                trails[link.Trail].Hit(sighting.Blob, logRatio, inner, _clutter.IsSpeck(sighting.Blob));
                sighting.IsTaken = true;
            }
        }

        for (int i = 0; i < sightings.Length; i++)
        {
            if (!sightings[i].IsTaken)
            {
                Blob blob = sightings[i].Blob;
                _trails.Add(sightings[i].Fork ?? new Trail(blob, MathF.Log(_clutter.NewObjects(blob) / ExpectedClutter(i))));
            }
        }

        DropLost(elapsedSeconds);
    }

    /// <summary>Lists every possible link, the likeliest first.</summary>
    private void ProposeLinks(Span<Trail> trails, Span<Sighting> sightings, float elapsedSeconds)
    {
        _links.Clear();
        for (int t = 0; t < trails.Length; t++)
        {
            ref Trail trail = ref trails[t];
            trail.Advance(elapsedSeconds);
            var appearance = new Appearance(trail.Blob);
            for (int s = 0; s < sightings.Length; s++)
            {
                ref Sighting sighting = ref sightings[s];
                float density = trail.Density(sighting.Blob.Box);
                if (density == 0)
                {
                    continue;
                }

                // Objects change their appearance when they meet, part or enter the picture.
                float likeness = appearance.Likeness(sighting.Appearance);
                if (trail.IsBelieved && IsPartOrWhole(sighting.Blob, trail))
                {
                    likeness = MathF.Max(likeness, FirmLikeness);
                    sighting.Fork = trail.Fork(sighting.Blob);
                }

                if (likeness > LeastLikeness)
                {
                    bool isFirm = trail.IsBelieved && likeness >= FirmLikeness;
                    sighting.IsExpected |= isFirm;
                    _links.Add(new Link(t, s, density * likeness, isFirm));
                }
            }
        }

        _links.Sort(static (a, b) => (b.IsFirm, b.Density).CompareTo((a.IsFirm, a.Density)));
    }

    private static bool IsPartOrWhole(Blob blob, in Trail trail)
    {
        Box box = trail.Predicted;
        return box.Intersect(blob.Box).Area > PartInsideShare * MathF.Min(box.Area, blob.Box.Area)
            && blob.Cells.Count > LeastPartShare * trail.Blob.Cells.Count;
    }

    private float ExpectedClutter(int index)
    {
        var sightings = CollectionsMarshal.AsSpan(_sightings);
        float alike = 0;
        for (int i = 0; i < sightings.Length; i++)
        {
            alike += i != index && !sightings[i].IsExpected ? sightings[index].Appearance.Likeness(sightings[i].Appearance) : 0;
        }

        return _clutter.Expected(sightings[index].Blob, alike);
    }

    private void DropLost(float elapsedSeconds)
    {
        var trails = CollectionsMarshal.AsSpan(_trails);
        int kept = 0;
        foreach (ref Trail trail in trails)
        {
            trail.Miss(trail.UnseenSeconds > 0 ? elapsedSeconds : 0);
            if (!trail.IsLost)
            {
                trails[kept++] = trail;
            }

            if (!trail.IsBelieved && (trail.IsLost || trail.IsAirborne))
            {
                _clutter.Add(trail.Blob);
            }
        }

        _trails.RemoveRange(kept, _trails.Count - kept);
    }

    private readonly record struct Link(int Trail, int Sighting, float Density, bool IsFirm);

    /// <param name="Fork">The trail that it inherits, if it has split from an object.</param>
    private record struct Sighting(Blob Blob, Appearance Appearance, Trail? Fork = null, bool IsTaken = false)
    {
        /// <summary>Whether an object accounts for it.</summary>
        public bool IsExpected { get; set; }
    }
}
