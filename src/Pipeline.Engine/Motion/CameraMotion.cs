using System.Numerics;

namespace Pipeline.Engine.Motion;

/// <summary>
/// Tells a camera that shakes from one that pans or zooms. Frames are aligned with a key frame and not with each other,
/// so that a slow pan adds up and shaking does not.
/// </summary>
internal sealed class CameraMotion(LumaGrid grid)
{
    // In cells. Further from the key frame is a pan; block matching reaches a little further still.
    private const float LargestShake = 2.5f;
    private const float LargestZoom = 0.03f;

    // In cells. A picture that differs with less of a shift has changed its light.
    private const float SmallestShift = 0.1f;

    // While the camera moves, it goes on counting as moving at these speeds, in cells and shares each second.
    private const float PanSpeed = 1.5f;
    private const float ZoomSpeed = 0.02f;
    private const double SettleSeconds = 0.7;

    private readonly float[] _key = new float[grid.Values.Length];
    private bool _hasKey;
    private double _movedAt = double.NegativeInfinity;
    private Alignment _sinceMoved;

    /// <summary>How far the picture has moved since the frame before, in pixels.</summary>
    public Vector2 Shift { get; private set; }

    /// <summary>How far shaking has put the picture from its resting place, in pixels.</summary>
    public Vector2 Offset { get; private set; }

    /// <summary>Whether it pans or zooms, or did a moment ago.</summary>
    public bool IsMoving { get; private set; }

    /// <summary>Call it after the grid has read a frame.</summary>
    public void Update(double now)
    {
        bool differs = _hasKey && BlockMatching.Differs(grid, _key);
        Alignment? found = differs ? BlockMatching.Align(grid, _key) : default(Alignment);
        Shift = found?.Shift - Offset ?? default;
        Offset = found?.Shift ?? default;
        if (HasMoved(found))
        {
            _movedAt = now;
            _sinceMoved = default;
        }

        IsMoving = now - _movedAt < SettleSeconds;
        bool isRelit = differs && Offset.Length() < SmallestShift * grid.CellSize
            && !(MathF.Abs(found?.Zoom ?? 0) > LargestZoom / 10);
        if (!_hasKey || IsMoving || isRelit)
        {
            grid.Values.CopyTo(_key, 0);
            Offset = default;
            _hasKey = true;
        }
    }

    private bool HasMoved(Alignment? found)
    {
        if (found is not var (shift, zoom))
        {
            // It turned too fast to follow.
            return true;
        }

        if (!IsMoving)
        {
            return shift.Length() > LargestShake * grid.CellSize || MathF.Abs(zoom) > LargestZoom;
        }

        _sinceMoved = new Alignment(_sinceMoved.Shift + shift, _sinceMoved.Zoom + zoom);
        return _sinceMoved.Shift.Length() > PanSpeed * SettleSeconds * grid.CellSize
            || MathF.Abs(_sinceMoved.Zoom) > ZoomSpeed * SettleSeconds;
    }
}
