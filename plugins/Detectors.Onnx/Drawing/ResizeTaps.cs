using System.Buffers;

namespace Detectors.Onnx.Drawing;

/// <summary>For each output pixel along one axis: the run of source pixels that it mixes, and their weights.</summary>
internal readonly struct ResizeTaps : IDisposable
{
    // Up to this step, bilinear samples leave out no source pixel. At exactly this step the two filters are the same.
    private const float LargestBilinearStep = 2;

    private readonly int[] _starts;
    private readonly float[] _weights;
    private readonly int _length;

    /// <param name="origin">The source coordinate of the first output pixel's near edge.</param>
    /// <param name="step">Source pixels for each output pixel.</param>
    /// <param name="sourceLength">No pixel before 0, or from here on, is used.</param>
    /// <param name="averages">Whether to take the mean of the area covered, where samples would skip pixels.</param>
    public ResizeTaps(int length, float origin, float step, int sourceLength, bool averages)
    {
        // A bilinear sample is the mean of an area one pixel wide.
        float width = averages && step > LargestBilinearStep ? step : 1;
        Count = Math.Min((int)MathF.Ceiling(width) + 1, sourceLength);
        _length = length;
        _starts = ArrayPool<int>.Shared.Rent(length);
        _weights = ArrayPool<float>.Shared.Rent(length * Count);
        width = MathF.Min(width, sourceLength);
        for (int i = 0; i < length; i++)
        {
            double from = Math.Clamp(origin + (i + 0.5) * step - width / 2, 0, sourceLength - width);
            int start = _starts[i] = Math.Min((int)from, sourceLength - Count);
            for (int tap = 0; tap < Count; tap++)
            {
                double covered = Math.Min(from + width, start + tap + 1) - Math.Max(from, start + tap);
                _weights[tap * length + i] = (float)Math.Max(0, covered / width);
            }
        }
    }

    /// <summary>Source pixels in each run. Every run lies inside the source.</summary>
    public int Count { get; }

    public ReadOnlySpan<int> Starts => _starts.AsSpan(0, _length);

    /// <summary>Each output pixel's weight for the source pixel at this place in its run.</summary>
    public ReadOnlySpan<float> Weights(int tap) => _weights.AsSpan(tap * _length, _length);

    public void Dispose()
    {
        ArrayPool<int>.Shared.Return(_starts);
        ArrayPool<float>.Shared.Return(_weights);
    }
}
