namespace Baselines.Struck;

/// <summary>One frame's training boxes. Box 0 is the target.</summary>
internal sealed class SupportPattern(int dimensions)
{
    public FeatureBatch Boxes { get; } = new(dimensions);

    /// <summary>
    /// The cost of answering with each box: 1 minus its IoU with the target. NaN marks a box that may not be chosen.
    /// </summary>
    public float[] Losses { get; } = new float[FeatureBatch.Capacity];
}
