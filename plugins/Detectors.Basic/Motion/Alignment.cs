using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Detectors.Basic.Motion;

/// <summary>Finds where the background lies in the picture of a camera that shakes, pans or zooms.</summary>
internal sealed class Alignment(CellGrid grid, Background background)
{
    // With a lower cost than this, the camera is taken not to have moved, and nothing is searched.
    private const float StillCost = 0.2f;

    // A move is believed when it leaves at most this share of the cost of staying.
    private const float MostLeftOver = 0.8f;

    // How far the search reaches each way, in cells.
    private const int Reach = 12;

    private const int RefinementSteps = 5;
    private const int Parameters = 6;
    private const float LandmarkSeconds = 4;

    private readonly Landmarks _landmarks = new(grid);
    private readonly float[] _weights = new float[Landmarks.Most];
    private readonly float[] _luma = background.Channels[0];
    private readonly Vector2 _center = new(grid.Width / 2f, grid.Height / 2f);
    private LightChange _light;
    private float _landmarkAge;

    /// <summary>From the background's cells to the picture's.</summary>
    public Matrix3x2 Transform { get; set; } = Matrix3x2.Identity;

    private static ReadOnlySpan<float> Zooms => [1, 0.96f, 1.04f, 0.92f, 1.08f];

    /// <summary>Call it when the background has been taken from the picture.</summary>
    public void Restart()
    {
        Transform = Matrix3x2.Identity;
        _landmarks.Choose(_luma);
        _landmarkAge = 0;
    }

    /// <summary>Returns whether the camera has moved since the last frame.</summary>
    /// <param name="isUnsteady">Whether it moved lately, so that even a slight move is worth finding.</param>
    public bool Follow(float[] picture, float elapsedSeconds, bool isUnsteady)
    {
        _landmarkAge += elapsedSeconds;
        if (_landmarkAge > LandmarkSeconds)
        {
            _landmarks.Choose(_luma);
            _landmarkAge = 0;
        }

        var landmarks = _landmarks.All;
        for (int i = 0; i < landmarks.Length; i++)
        {
            _weights[i] = 1 / background.ThresholdAt(landmarks[i].Cell);
        }

        _light = LightChange.None;
        float staying = Cost(picture, Transform);
        staying = staying < StillCost || landmarks.IsEmpty ? staying : AllowForLight(picture, staying);
        if (landmarks.IsEmpty || (staying < StillCost && !isUnsteady))
        {
            return false;
        }

        Matrix3x2 best = Refine(picture, Transform);
        float least = Cost(picture, best);
        for (int i = 0; i < Zooms.Length && least >= (i == 0 ? StillCost : 2 * StillCost); i++)
        {
            var found = Refine(picture, Search(picture, Transform * Matrix3x2.CreateScale(Zooms[i], _center)));
            float cost = Cost(picture, found);
            (best, least) = cost < least ? (found, cost) : (best, least);
        }

        bool hasMoved = least < MostLeftOver * staying;
        Transform = hasMoved || (isUnsteady && least < staying) ? best : Transform;
        return hasMoved;
    }

    /// <summary>The share of the landmarks that an aligned picture does not show, in the light that was last measured.</summary>
    public float MissingShare(float[] aligned)
    {
        int missing = 0;
        LightChange light = background.Lighting.Changes[0];
        foreach (Landmark landmark in _landmarks.All)
        {
            float error = LightChange.Clip(aligned[landmark.Cell]) - light.Apply(_luma[landmark.Cell]);
            missing += MathF.Abs(error) > background.ThresholdAt(landmark.Cell) ? 1 : 0;
        }

        return (float)missing / Landmarks.Most;
    }

    /// <summary>Returns the cost of staying. In new light, any place of the right brightness would otherwise beat it.</summary>
    private float AllowForLight(float[] picture, float cost)
    {
        Span<float> before = stackalloc float[Landmarks.Most], now = stackalloc float[Landmarks.Most];
        int count = 0;
        foreach (Landmark landmark in _landmarks.All)
        {
            before[count] = _luma[landmark.Cell];
            count += Warp.TrySample(grid, picture, Vector2.Transform(landmark.Place, Transform), out now[count]) ? 1 : 0;
        }

        _light = count > 0 ? LightChange.Fit(before[..count], now[..count], 1, background.Lighting.LeastSpread) : _light;
        float relit = _light.IsNone ? cost : Cost(picture, Transform);
        (_light, cost) = relit < cost / 2 ? (_light, relit) : (LightChange.None, cost);
        return cost;
    }

    /// <summary>The landmarks' mean squared error in thresholds, each at most 1, so that objects count for little.</summary>
    /// <remarks>It interpolates the background: in the picture that would smooth noise, and so reward any shift.</remarks>
    private float Cost(float[] picture, in Matrix3x2 transform)
    {
        var landmarks = _landmarks.All;
        float sum = 0;
        int count = 0;
        Matrix3x2.Invert(transform, out var inverse);
        for (int i = 0; i < landmarks.Length; i++)
        {
            var cell = Vector2.Round(Vector2.Transform(landmarks[i].Place, transform));
            if (cell.X >= 0 && cell.Y >= 0 && cell.X < grid.Width && cell.Y < grid.Height
                && Warp.TrySample(grid, _luma, Vector2.Transform(cell, inverse), out float level))
            {
                float now = picture[(int)cell.Y * grid.Width + (int)cell.X];
                float error = (LightChange.Clip(now) - _light.Apply(level)) * _weights[i];
                sum += float.MinNative(1, error * error);
                count++;
            }
        }

        return count > landmarks.Length / 2 ? sum / count : 1;
    }

    /// <summary>Tries every shift by whole cells, a vector of them at a time.</summary>
    private Matrix3x2 Search(float[] picture, in Matrix3x2 start)
    {
        int lanes = Vector<float>.Count, vectors = (2 * Reach + lanes - 1) / lanes, width = vectors * lanes;
        Span<Vector<float>> costs = stackalloc Vector<float>[(2 * Reach + 1) * vectors];
        costs.Clear();
        var landmarks = _landmarks.All;
        for (int i = 0; i < landmarks.Length; i++)
        {
            var place = Vector2.Round(Vector2.Transform(landmarks[i].Place, start));
            int left = (int)place.X - Reach, top = (int)place.Y - Reach;
            if (left < 0 || top < 0 || left + width > grid.Width || top + 2 * Reach >= grid.Height)
            {
                continue;
            }

            // A whole cell is a coarse step on a steep gradient, so errors count for half.
            Vector<float> level = new(_light.Apply(_luma[landmarks[i].Cell])), weight = new(_weights[i] / 2);
            for (int y = 0, k = 0; y <= 2 * Reach; y++)
            {
                for (int x = 0; x < width; x += lanes)
                {
                    var error = Vector.Abs(VectorMath.Load(picture, (top + y) * grid.Width + left + x) - level) * weight;
                    costs[k++] += Vector.MinNative(error, Vector<float>.One);
                }
            }
        }

        var each = MemoryMarshal.Cast<Vector<float>, float>(costs);
        int best = Reach * width + Reach;
        for (int i = 0; i < each.Length; i++)
        {
            best = each[i] < each[best] ? i : best;
        }

        return start * Matrix3x2.CreateTranslation(best % width - Reach, best / width - Reach);
    }

    /// <summary>Inverse compositional Lucas-Kanade with Cauchy weights. It is affine, since a rolling shutter shears.</summary>
    private Matrix3x2 Refine(float[] picture, Matrix3x2 transform)
    {
        var landmarks = _landmarks.All;
        Span<float> sample = stackalloc float[Vector256<float>.Count], step = stackalloc float[Parameters];
        var equations = new NormalEquations(stackalloc Vector256<float>[Parameters]);
        float radius = _center.Length();
        for (int round = 0; round < RefinementSteps; round++)
        {
            equations.Clear();
            for (int i = 0; i < landmarks.Length; i++)
            {
                (Vector2 place, int cell) = landmarks[i];
                if (Warp.TrySample(grid, picture, Vector2.Transform(place, transform), out float level))
                {
                    float down = _luma[cell + grid.Width] - _luma[cell - grid.Width];
                    var gradient = new Vector2(_luma[cell + 1] - _luma[cell - 1], down) * (_weights[i] / 2);
                    Vector2 arm = (place - _center) / radius;
                    gradient.CopyTo(sample);
                    (gradient * arm.X).CopyTo(sample[2..]);
                    (gradient * arm.Y).CopyTo(sample[4..]);
                    float error = (LightChange.Clip(level) - _light.Apply(_luma[cell])) * _weights[i];
                    sample[^1] = error;
                    equations.Add(sample, 1 / (1 + 2 * error * error));
                }
            }

            equations.Solve(step);
            var linear = new Matrix3x2(1 - step[2] / radius, -step[3] / radius, -step[4] / radius, 1 - step[5] / radius, 0, 0);
            linear.Translation = _center - Vector2.Transform(_center, linear) - new Vector2(step);
            transform = linear * transform;
        }

        return transform;
    }
}
