namespace Detectors.Basic.Motion;

/// <summary>Measures the light and the noise of a picture against the background, and sets the thresholds by them.</summary>
internal sealed class Lighting(CellGrid grid, float threshold)
{
    private const float NoiseDeviations = 4.5f;

    // Colour spans fewer levels than brightness, and shadows leave it alone.
    private const float ChromaThresholdShare = 0.6f;

    // A picture with this many times more or less contrast than the background was learnt in shows too little of it.
    private const float MostGain = 2;
    private const float FamiliarGain = 1.25f;

    // Two cells give a useful slope only when they were this many levels apart in the light that they were learnt in.
    private const float LeastLearntSpread = 12;

    // Light is judged on this many cells, spread evenly by steps of the golden ratio.
    private const int Samples = 192;
    private const double GoldenRatio = 0.6180339887498949;

    private readonly int[] _cells = [.. Enumerable.Range(0, Samples).Select(i => (int)(i * GoldenRatio % 1 * grid.Count))];
    private readonly float[] _needed = new float[ReducedPicture.ChannelCount];
    private float _gainSinceLearnt = 1;
    private float _unclipped, _usuallyUnclipped;
    private bool _isMeasured;

    /// <summary>Each channel's change, as last measured.</summary>
    public LightChange[] Changes { get; } = new LightChange[ReducedPicture.ChannelCount];

    /// <summary>The least difference that counts, in each channel.</summary>
    public float[] Thresholds { get; } = [threshold, threshold * ChromaThresholdShare, threshold * ChromaThresholdShare];

    /// <summary>Whether the light is about that which the background was learnt in.</summary>
    public bool IsFamiliar => _gainSinceLearnt is > 1 / FamiliarGain and < FamiliarGain;

    public float LeastSpread => LeastLearntSpread * _gainSinceLearnt;

    public float LeastThreshold => threshold;

    public void Restart()
    {
        _gainSinceLearnt = 1;
        _isMeasured = false;
        Thresholds[0] = threshold;
    }

    /// <summary>Returns false when no light explains the picture.</summary>
    /// <param name="mostNoiseGrowth">More noise than this many times the last means another scene.</param>
    public bool Measure(float[][] background, float[][] picture, int[] changed, float mostNoiseGrowth)
    {
        Span<int> cells = stackalloc int[Samples];
        int count = 0;
        _unclipped = 0;
        foreach (int cell in _cells)
        {
            // A clipped cell says nothing about the light.
            bool isClipped = picture[0][cell] is < LightChange.Black + 2 or > LightChange.White - 2;
            cells[count] = cell;
            count += changed[cell] == 0 && !isClipped ? 1 : 0;
            _unclipped += isClipped ? 0 : 1;
        }

        // A blank picture fits any large enough change of light, so its fit proves nothing.
        if (_isMeasured && _unclipped < _usuallyUnclipped / 2 - Samples / 16)
        {
            return false;
        }

        if (count < Samples / 4)
        {
            _cells.CopyTo(cells);
            count = Samples;
        }

        Span<float> before = stackalloc float[count], now = stackalloc float[count];
        for (int c = 0; c < Changes.Length; c++)
        {
            for (int i = 0; i < count; i++)
            {
                before[i] = background[c][cells[i]];
                now[i] = LightChange.Clip(picture[c][cells[i]]);
            }

            Changes[c] = LightChange.Fit(before, now, c == 0 ? 1 : Changes[0].Gain, LeastSpread);
            _needed[c] = MathF.Max(c == 0 ? threshold : threshold * ChromaThresholdShare, NoiseDeviations * Changes[c].Noise);
            if (_isMeasured && _needed[c] > mostNoiseGrowth * Thresholds[c])
            {
                return false;
            }
        }

        return _gainSinceLearnt * Changes[0].Gain is > 1 / MostGain and < MostGain;
    }

    /// <summary>Accepts the last measurement.</summary>
    /// <param name="learningRate">The share of the background that the picture replaces.</param>
    public void Accept(float learningRate)
    {
        _needed.CopyTo(Thresholds, 0);
        _gainSinceLearnt = MathF.Pow(_gainSinceLearnt * Changes[0].Gain, 1 - learningRate);
        _usuallyUnclipped = float.Lerp(_usuallyUnclipped, _unclipped, _isMeasured ? learningRate : 1);
        _isMeasured = true;
    }
}
