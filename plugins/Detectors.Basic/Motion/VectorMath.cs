using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Detectors.Basic.Motion;

/// <summary>Vector views and statistics of planes.</summary>
internal static class VectorMath
{
    private const int MedianBisections = 18;

    public static Span<Vector<T>> Vectors<T>(T[] plane)
        where T : struct => MemoryMarshal.Cast<T, Vector<T>>(plane.AsSpan());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Load(float[] plane, int index) => new(plane, index);

    /// <summary>The median, to within a few millionths of the range. Counting takes a tenth of the time of sorting.</summary>
    public static float Median(ReadOnlySpan<float> values)
    {
        float low = values[0], high = values[0];
        foreach (float value in values)
        {
            low = float.MinNative(low, value);
            high = float.MaxNative(high, value);
        }

        for (int i = 0; i < MedianBisections && low < high; i++)
        {
            float middle = (low + high) / 2;
            (low, high) = CountUpTo(values, middle) > values.Length / 2 ? (low, middle) : (middle, high);
        }

        return (low + high) / 2;
    }

    public static int CountUpTo(ReadOnlySpan<float> values, float limit)
    {
        var vectors = MemoryMarshal.Cast<float, Vector<float>>(values);
        var counts = Vector<int>.Zero;
        foreach (var vector in vectors)
        {
            counts -= Vector.LessThanOrEqual(vector, new Vector<float>(limit));
        }

        int count = Vector.Sum(counts);
        foreach (float value in values[(vectors.Length * Vector<float>.Count)..])
        {
            count += value <= limit ? 1 : 0;
        }

        return count;
    }
}
