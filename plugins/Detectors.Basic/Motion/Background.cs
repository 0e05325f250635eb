using System.Numerics;
using System.Runtime.InteropServices;

namespace Detectors.Basic.Motion;

/// <summary>What each cell looks like with nothing in front of it, and how the latest picture differs.</summary>
internal sealed class Background(CellGrid grid, float threshold)
{
    /// <summary>A changed cell is at rest once it has kept its brightness this long.</summary>
    private const float RestSeconds = 0.35f;

    private const float MemorySeconds = 8;
    private const float NoiseDeviations = 4.5f;
    private const float VarianceMargin = 10;

    // Colour spans fewer levels than brightness, and shadows leave it alone.
    private const float ChromaThresholdShare = 0.6f;

    // Light is judged on this many cells, spread evenly by steps of the golden ratio.
    private const int LightSamples = 192;
    private const double GoldenRatio = 0.6180339887498949;

    private readonly float[] _restlessness = grid.NewPlane<float>();
    private readonly float[] _restingLuma = grid.NewPlane<float>();
    private readonly float[] _thresholds = new float[ReducedPicture.ChannelCount];
    private int _looks;

    public float[][] Channels { get; } = [grid.NewPlane<float>(), grid.NewPlane<float>(), grid.NewPlane<float>()];

    /// <summary>The squared distance from the background, in thresholds.</summary>
    public float[] Difference { get; } = grid.NewPlane<float>();

    /// <summary>How long each cell has kept its brightness.</summary>
    public float[] SecondsAtRest { get; } = grid.NewPlane<float>();

    /// <summary>Not zero where the picture differs from the background.</summary>
    public int[] Changed { get; } = grid.NewPlane<int>();

    /// <summary>Not zero where the picture differs from the background and has come to rest.</summary>
    public int[] Resting { get; } = grid.NewPlane<int>();

    /// <summary>Compares the picture and learns from it. Returns false when it had to become the background.</summary>
    public bool Observe(ReducedPicture picture, float elapsedSeconds)
    {
        if (_looks == 0 || !FollowLight(picture))
        {
            Restart(picture);
            return false;
        }

        // The first pictures are averaged evenly, so that the noise of the very first does not linger.
        _looks = Math.Min(_looks + 1, 1000);
        float rate = 1 - MathF.Exp(-elapsedSeconds / MemorySeconds);
        Compare(picture, _looks <= 8 ? MathF.Max(rate, 1f / _looks) : rate, rate);
        TimeRest(picture, elapsedSeconds);
        return true;
    }

    /// <summary>Takes a region, and the partly covered cells around it, for background from now on.</summary>
    public void Absorb(ReducedPicture picture, Region region)
    {
        foreach (Run run in region.Runs)
        {
            int left = Math.Max(run.Left - 1, 0), length = Math.Min(run.Right + 1, grid.Width) - left;
            for (int y = Math.Max(run.Y - 1, 0); y <= Math.Min(run.Y + 1, grid.Height - 1); y++)
            {
                int start = y * grid.Width + left;
                Changed.AsSpan(start, length).Clear();
                for (int c = 0; c < Channels.Length; c++)
                {
                    picture.Channels[c].AsSpan(start, length).CopyTo(Channels[c].AsSpan(start));
                }
            }
        }
    }

    private void Restart(ReducedPicture picture)
    {
        for (int c = 0; c < Channels.Length; c++)
        {
            picture.Channels[c].CopyTo(Channels[c], 0);
        }

        picture.Channels[0].CopyTo(_restingLuma, 0);
        Array.Clear(_restlessness);
        Array.Clear(SecondsAtRest);
        Array.Clear(Changed);
        _looks = 1;
    }

    /// <summary>Relights the background as the picture is lit. Returns false when no light explains the picture.</summary>
    private bool FollowLight(ReducedPicture picture)
    {
        Span<int> cells = stackalloc int[LightSamples];
        int count = 0;
        for (int i = 0; i < LightSamples; i++)
        {
            cells[count] = (int)((i * GoldenRatio - Math.Floor(i * GoldenRatio)) * grid.Count);
            count += Changed[cells[count]] == 0 ? 1 : 0;
        }

        if (count < LightSamples / 4)
        {
            return false;
        }

        float lumaGain = 1;
        for (int c = 0; c < Channels.Length; c++)
        {
            var light = LightChange.Fit(Channels[c], picture.Channels[c], cells[..count], lumaGain);
            float needed = MathF.Max(c == 0 ? threshold : threshold * ChromaThresholdShare, NoiseDeviations * light.Noise);

            // Noise does not double from one look to the next: this is another scene, as when the camera is turned.
            if (_looks > 1 && needed > 2 * _thresholds[c])
            {
                return false;
            }

            _thresholds[c] = needed;
            Relight(Channels[c], light);
            if (c == 0)
            {
                Relight(_restingLuma, light);
                lumaGain = light.Gain;
            }
        }

        return true;
    }

    private static void Relight(float[] plane, LightChange light)
    {
        if (light.IsNone)
        {
            return;
        }

        foreach (ref var value in Vectors(plane))
        {
            value = Vector.ClampNative(value * light.Gain + new Vector<float>(light.Offset), Vector<float>.Zero, new(255));
        }
    }

    private void Compare(ReducedPicture picture, float colorRate, float restlessnessRate)
    {
        Span<Vector<float>> y = Vectors(Channels[0]), u = Vectors(Channels[1]), v = Vectors(Channels[2]);
        Span<Vector<float>> nowY = Vectors(picture.Channels[0]), nowU = Vectors(picture.Channels[1]);
        Span<Vector<float>> nowV = Vectors(picture.Channels[2]), restlessness = Vectors(_restlessness);
        var differences = Vectors(Difference);
        var changed = Vectors(Changed);
        float weightY = Weight(0), weightU = Weight(1), weightV = Weight(2);
        var calm = new Vector<float>(1e-6f); // A mean that decays towards zero ends in denormal numbers, which are slow.
        for (int i = 0; i < y.Length; i++)
        {
            Vector<float> dy = nowY[i] - y[i], du = nowU[i] - u[i], dv = nowV[i] - v[i];
            var difference = dy * dy * weightY + du * du * weightU + dv * dv * weightV;
            differences[i] = difference;

            // Leaves and water earn a higher threshold.
            var limit = Vector.MaxNative(Vector<float>.One, restlessness[i] * VarianceMargin);
            changed[i] = Vector.GreaterThan(difference, limit);

            var learning = Vector.ConditionalSelect(changed[i], Vector<float>.Zero, Vector<float>.One);
            y[i] += dy * learning * colorRate;
            u[i] += du * learning * colorRate;
            v[i] += dv * learning * colorRate;
            restlessness[i] += (Vector.MaxNative(difference, calm) - restlessness[i]) * learning * restlessnessRate;
        }
    }

    /// <summary>
    /// Rest is measured from where it began, not from the last look, so it does not depend on the rate of looks.
    /// </summary>
    private void TimeRest(ReducedPicture picture, float elapsedSeconds)
    {
        Span<Vector<float>> now = Vectors(picture.Channels[0]), began = Vectors(_restingLuma), seconds = Vectors(SecondsAtRest);
        Span<Vector<int>> changed = Vectors(Changed), resting = Vectors(Resting);
        Vector<float> tolerance = new(_thresholds[0]), elapsed = new(elapsedSeconds), enough = new(RestSeconds);
        for (int i = 0; i < now.Length; i++)
        {
            var stays = Vector.LessThan(Vector.Abs(now[i] - began[i]), tolerance) & changed[i];
            began[i] = Vector.ConditionalSelect(stays, began[i], now[i]);
            seconds[i] = Vector.ConditionalSelect(stays, seconds[i] + elapsed, Vector<float>.Zero);
            resting[i] = Vector.GreaterThan(seconds[i], enough);
        }
    }

    private float Weight(int channel) => 1 / (_thresholds[channel] * _thresholds[channel]);

    private static Span<Vector<T>> Vectors<T>(T[] plane)
        where T : struct => MemoryMarshal.Cast<T, Vector<T>>(plane.AsSpan());
}
