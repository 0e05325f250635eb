using System.Runtime.InteropServices;
using Pipeline.Abstractions;

namespace Detectors.Basic.Motion;

/// <summary>The blobs of the last seconds that came to nothing, and so how many like them to expect.</summary>
internal sealed class Clutter(CellGrid grid)
{
    // How many blobs of one appearance a frame is expected to hold by chance, before any clutter has been seen.
    private const float CalmClutter = 0.01f;
    private const float CalmSpecks = 0.1f;
    private const float CalmLargeSolids = 0.002f;

    // New objects are taken to be as common as that clutter, but few of them are specks.
    private const float SpeckObjects = 0.001f;

    private const float ClutterSeconds = 10;
    private const int MostClutter = 256;
    private const float NearShare = 0.35f;

    // Solid blobs that look alike are mostly a group of people, not clutter.
    private const float SolidClutterShare = 0.1f;

    // One lost blob does not mean one in every frame.
    private const int LeastClutterFrames = 5;

    // The largest flake or insect, as a share of the picture.
    private const float SpeckShare = 0.01f;

    // At first a flake is joined to its dark ghost, since the background was taken from a picture with flakes in it.
    private const float GhostSeconds = 1;

    private readonly List<(Appearance Appearance, Box Box, double Time, long Frame)> _blobs = [];
    private double _time;
    private long _frames;

    public void Clear()
    {
        _blobs.Clear();
        _time = 0;
    }

    public void Advance(float elapsedSeconds)
    {
        _time += elapsedSeconds;
        _frames++;
        int old = Math.Max(0, _blobs.Count - MostClutter);
        while (old < _blobs.Count && _time - _blobs[old].Time > ClutterSeconds)
        {
            old++;
        }

        _blobs.RemoveRange(0, old);
    }

    public void Add(Blob blob) => _blobs.Add((new Appearance(blob), blob.Box, _time, _frames));

    /// <summary>Whether it could be a flake or an insect.</summary>
    public bool IsSpeck(Blob blob) => blob.Cells.Count < SpeckShare * grid.Count
        && (blob.IsGlow || (_time < GhostSeconds && 4 * blob.Cells.Brighter > blob.Cells.Count));

    /// <summary>How many new objects like this blob a frame is expected to hold.</summary>
    public float NewObjects(Blob blob) => IsSpeck(blob) ? SpeckObjects : Calm(blob);

    /// <summary>How many blobs like this one a frame would hold that are no objects, if everywhere were like its place.</summary>
    /// <param name="alikeNow">How many like it the latest frame holds that no object accounts for.</param>
    public float Expected(Blob blob, float alikeNow)
    {
        var appearance = new Appearance(blob);
        float alike = 0;
        foreach (ref var old in CollectionsMarshal.AsSpan(_blobs))
        {
            // Half of it is expected near where it was, and half anywhere.
            bool isNear = MathF.Abs(old.Box.CenterX - blob.Box.CenterX) < NearShare * grid.Width / 2
                && MathF.Abs(old.Box.CenterY - blob.Box.CenterY) < NearShare * grid.Height / 2;
            alike += appearance.Likeness(old.Appearance) * (isNear ? 1 + 1 / (NearShare * NearShare) : 1) / 2;
        }

        float perFrame = _blobs.Count > 0 ? alike / (_frames - _blobs[0].Frame + LeastClutterFrames) : 0;
        return Calm(blob) + MathF.Max(perFrame, alikeNow) * (IsSubstantial(blob) ? SolidClutterShare : 1);
    }

    private bool IsSubstantial(Blob blob) => blob.IsSolid && !blob.IsGlow && !IsSpeck(blob);

    private float Calm(Blob blob) => IsSpeck(blob) ? CalmSpecks
        : IsSubstantial(blob) && blob.Cells.Count >= SpeckShare * grid.Count ? CalmLargeSolids : CalmClutter;
}
