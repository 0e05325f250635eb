using System.Numerics;
using Pipeline.Abstractions;
using static Detectors.Basic.Motion.VectorMath;

namespace Detectors.Basic.Motion;

/// <summary>What each cell looks like with nothing in front of it, and how the latest picture differs.</summary>
internal sealed class Background(CellGrid grid, float threshold)
{
    /// <summary>A changed cell is at rest once it has kept its brightness this long.</summary>
    private const float RestSeconds = 0.35f;

    private const float MemorySeconds = 8;
    private const float VarianceMargin = 10;

    // How far a sharper picture may overshoot the range of a cell's neighbours, as a share of that range.
    private const float BlurShare = 0.4f;

    private readonly float[] _restlessness = grid.NewPlane<float>();
    private readonly float[] _restingLuma = grid.NewPlane<float>();
    private int _frames;

    /// <summary>Levels are kept beyond black and white, so that what glare has clipped comes back after it.</summary>
    public float[][] Channels { get; } = [grid.NewPlane<float>(), grid.NewPlane<float>(), grid.NewPlane<float>()];

    public Lighting Lighting { get; } = new(grid, threshold);

    /// <summary>A changed cell's squared distance from the background, in thresholds.</summary>
    public float[] Difference { get; } = grid.NewPlane<float>();

    /// <summary>How long each changed cell has kept its brightness.</summary>
    public float[] SecondsAtRest { get; } = grid.NewPlane<float>();

    /// <summary>Not zero where the picture differs from the background.</summary>
    public int[] Changed { get; } = grid.NewPlane<int>();

    /// <summary>Not zero where the picture differs from the background and has come to rest.</summary>
    public int[] Resting { get; } = grid.NewPlane<int>();

    public bool HasChanged { get; private set; }

    public bool HasResting { get; private set; }

    /// <summary>The least difference of brightness that counts in a cell.</summary>
    public float ThresholdAt(int cell) => Lighting.Thresholds[0] * MathF.Sqrt(MathF.Max(1, _restlessness[cell] * VarianceMargin));

    public void Restart(float[][] picture)
    {
        for (int c = 0; c < Channels.Length; c++)
        {
            picture[c].CopyTo(Channels[c], 0);
        }

        Lighting.Restart();
        Array.Clear(_restlessness);
        Array.Clear(Resting);
        Array.Clear(Changed);
        _frames = 1;
    }

    /// <summary>
    /// Moves to where the camera now points. The picture becomes the background, since resampling blurs, and only what
    /// objects hide is carried over.
    /// </summary>
    /// <param name="transform">From the picture's cells to the old ones.</param>
    /// <param name="objects">In the picture's cells.</param>
    public void Move(float[][] picture, in Matrix3x2 transform, ReadOnlySpan<Trail> objects)
    {
        float[] moved = Difference; // Free until the next frame.
        for (int c = 0; c < Channels.Length; c++)
        {
            Warp.Resample(grid, Channels[c], transform, picture[c], moved);
            picture[c].CopyTo(Channels[c], 0);
            foreach (ref readonly Trail trail in objects)
            {
                Box box = trail.Blob.Box;
                box = Box.FromCenter(box.CenterX, box.CenterY, box.Width + 4, box.Height + 4).Intersect(grid.Bounds);
                for (int y = (int)box.Y; trail.IsBelieved && box.IsValid && y < (int)box.Bottom; y++)
                {
                    Array.Copy(moved, y * grid.Width + (int)box.X, Channels[c], y * grid.Width + (int)box.X, (int)box.Width);
                }
            }
        }

        Warp.Resample(grid, _restlessness, transform, _restlessness, moved);
        moved.CopyTo(_restlessness, 0);
        Array.Clear(Resting);
        Array.Clear(Changed);
    }

    /// <summary>Compares the picture, in the light that was last measured, and learns from it.</summary>
    /// <param name="isUnsteady">Whether the picture may be blurred, or out of place by up to a cell.</param>
    public void Observe(float[][] picture, float elapsedSeconds, bool isUnsteady)
    {
        // The first pictures are averaged evenly, so that the noise of the very first does not linger.
        _frames = Math.Min(_frames + 1, 1000);
        float rate = 1 - MathF.Exp(-elapsedSeconds / MemorySeconds);
        Lighting.Accept(rate);
        for (int c = 0; c < Channels.Length; c++)
        {
            Relight(Channels[c], Lighting.Changes[c]);
        }

        Relight(_restingLuma, Lighting.Changes[0]);
        Compare(picture, _frames <= 8 ? MathF.Max(rate, 1f / _frames) : rate, rate, elapsedSeconds, isUnsteady);
    }

    /// <summary>Takes a region, and the partly covered cells around it, for background from now on.</summary>
    public void Absorb(float[][] picture, Region region)
    {
        foreach (Run run in region.Runs)
        {
            int left = Math.Max(run.Left - 1, 0), length = Math.Min(run.Right + 1, grid.Width) - left;
            for (int y = Math.Max(run.Y - 1, 0); y <= Math.Min(run.Y + 1, grid.Height - 1); y++)
            {
                int start = y * grid.Width + left;
                Changed.AsSpan(start, length).Clear();
                Resting.AsSpan(start, length).Clear();
                for (int c = 0; c < Channels.Length; c++)
                {
                    picture[c].AsSpan(start, length).CopyTo(Channels[c].AsSpan(start));
                }
            }
        }
    }

    /// <summary>Raises the threshold of cells that stir with no object in them, which would otherwise never be learnt.</summary>
    public void Desensitize(Region region, float elapsedSeconds)
    {
        float rate = 1 - MathF.Exp(-elapsedSeconds / MemorySeconds);
        foreach (Run run in region.Runs)
        {
            for (int i = run.Y * grid.Width + run.Left; i < run.Y * grid.Width + run.Right; i++)
            {
                float limit = float.MaxNative(1, _restlessness[i] * VarianceMargin);
                _restlessness[i] += Resting[i] == 0 ? (limit - _restlessness[i]) * rate : 0;
            }
        }
    }

    private static void Relight(float[] plane, LightChange light)
    {
        if (light.IsNone)
        {
            return;
        }

        foreach (ref var value in Vectors(plane))
        {
            value = Vector.ClampNative(value * light.Gain + new Vector<float>(light.Offset), new(-1000), new(1000));
        }
    }

    private void Compare(float[][] picture, float colorRate, float restlessnessRate, float elapsedSeconds, bool isUnsteady)
    {
        Span<Vector<float>> y = Vectors(Channels[0]), u = Vectors(Channels[1]), v = Vectors(Channels[2]);
        Span<Vector<float>> nowY = Vectors(picture[0]), nowU = Vectors(picture[1]), nowV = Vectors(picture[2]);
        var restlessness = Vectors(_restlessness);
        var wasChanged = Vectors(Changed);
        float weightY = Weight(0), weightU = Weight(1), weightV = Weight(2);
        var calm = new Vector<float>(1e-6f); // A mean that decays towards zero ends in denormal numbers, which are slow.
        HasChanged = false;
        HasResting = false;
        for (int i = 0; i < y.Length; i++)
        {
            Vector<float> dy = LightChange.Clip(nowY[i]) - LightChange.Clip(y[i]), du = nowU[i] - u[i], dv = nowV[i] - v[i];
            var difference = dy * dy * weightY + du * du * weightU + dv * dv * weightV;

            // Cells that keep changing, such as leaves and water, get a higher threshold.
            var limit = Vector.MaxNative(Vector<float>.One, restlessness[i] * VarianceMargin);
            var changed = Vector.GreaterThan(difference, limit);
            var learning = Vector.ConditionalSelect(changed, Vector<float>.Zero, Vector<float>.One);
            y[i] += dy * learning * colorRate;
            u[i] += du * learning * colorRate;
            v[i] += dv * learning * colorRate;
            restlessness[i] += (Vector.MaxNative(difference, calm) - restlessness[i]) * learning * restlessnessRate;
            if ((changed | wasChanged[i]) != Vector<int>.Zero)
            {
                Mark(picture, i, difference, limit, elapsedSeconds, isUnsteady);
            }
        }
    }

    /// <summary>Rest is measured from where it began, so it does not depend on the frame rate.</summary>
    private void Mark(float[][] picture, int i, Vector<float> difference, Vector<float> limit, float elapsed, bool isUnsteady)
    {
        var changed = Vector.GreaterThan(isUnsteady ? DifferenceFromNeighbors(picture, i) : difference, limit);
        var now = Vectors(picture[0])[i];
        ref var began = ref Vectors(_restingLuma)[i];
        ref var seconds = ref Vectors(SecondsAtRest)[i];
        ref var wasChanged = ref Vectors(Changed)[i];
        var stays = Vector.LessThan(Vector.Abs(now - began), new(Lighting.Thresholds[0])) & changed & wasChanged;
        began = Vector.ConditionalSelect(stays, began, now);
        seconds = Vector.ConditionalSelect(stays, seconds + new Vector<float>(elapsed), Vector<float>.Zero);
        wasChanged = changed;
        var resting = Vector.GreaterThan(seconds, new(RestSeconds));
        Vectors(Resting)[i] = resting;
        Vectors(Difference)[i] = difference;
        HasChanged |= changed != Vector<int>.Zero;
        HasResting |= resting != Vector<int>.Zero;
    }

    /// <summary>The squared distance that is left when blur, or a shift by up to a cell, is allowed for.</summary>
    private Vector<float> DifferenceFromNeighbors(float[][] picture, int vector)
    {
        int first = vector * Vector<float>.Count;
        var sum = Vector<float>.Zero;
        for (int c = 0; c < Channels.Length; c++)
        {
            Vector<float> now = LightChange.Clip(Load(picture[c], first));
            var (low, high) = Range(Channels[c], first);
            var slack = (high - low) * BlurShare;
            var beyond = now - Vector.ClampNative(now, low - slack, high + slack);
            sum += beyond * beyond * Weight(c);
        }

        return sum;
    }

    /// <summary>The least and the greatest level among each cell and its four neighbours.</summary>
    private (Vector<float> Low, Vector<float> High) Range(float[] plane, int first)
    {
        Vector<float> low = Load(plane, first), high = low;
        foreach (int step in (ReadOnlySpan<int>)[-grid.Width, -1, 1, grid.Width])
        {
            var neighbor = Load(plane, (uint)(first + step) <= plane.Length - Vector<float>.Count ? first + step : first);
            low = Vector.MinNative(low, neighbor);
            high = Vector.MaxNative(high, neighbor);
        }

        return (LightChange.Clip(low), LightChange.Clip(high));
    }

    private float Weight(int channel) => 1 / (Lighting.Thresholds[channel] * Lighting.Thresholds[channel]);
}
