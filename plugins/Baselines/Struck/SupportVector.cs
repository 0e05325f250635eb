namespace Baselines.Struck;

/// <summary>A box of a pattern that contributes to the score.</summary>
internal sealed class SupportVector(SupportPattern pattern, int box, int slot)
{
    public SupportPattern Pattern => pattern;

    public int Box => box;

    /// <summary>Where <see cref="SupportSet"/> keeps its features and kernel values.</summary>
    public int Slot => slot;

    public bool IsTarget => box == 0;

    /// <summary>The dual coefficient: positive for a target, negative for other boxes, and zero in sum over a pattern.</summary>
    public double Beta { get; set; }

    /// <summary>The dual objective's slope along <see cref="Beta"/>: minus the box's loss, minus its score.</summary>
    public double Gradient { get; set; }
}
