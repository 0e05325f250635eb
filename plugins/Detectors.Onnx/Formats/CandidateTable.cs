using System.Numerics.Tensors;
using Detectors.Onnx.Sessions;
using Pipeline.Abstractions;

namespace Detectors.Onnx.Formats;

/// <summary>An output as a row for each candidate, whichever way round it is stored.</summary>
internal readonly ref struct CandidateTable(OutputTensor tensor, bool columnsFirst)
{
    public const int BoxColumns = 4;

    private readonly ReadOnlySpan<float> _values = tensor.Values.Span;

    public int Rows { get; } = (int)tensor.Shape[columnsFirst ? 2 : 1];

    public int Columns { get; } = (int)tensor.Shape[columnsFirst ? 1 : 2];

    public float this[int row, int column] => _values[columnsFirst ? column * Rows + row : row * Columns + column];

    /// <summary>For each row, a bound that its values from this column on do not pass.</summary>
    public void RowBounds(int firstColumn, Span<float> bounds)
    {
        // Stored by columns, all rows are compared at once. Stored by rows, each is searched only when it is needed.
        bounds.Fill(columnsFirst ? 0 : float.PositiveInfinity);
        for (int column = firstColumn; columnsFirst && column < Columns; column++)
        {
            TensorPrimitives.MaxNumber(bounds, _values.Slice(column * Rows, Rows), bounds);
        }
    }

    /// <summary>The row's greatest value in these columns, and its place among them.</summary>
    public (int Index, float Value) RowMaximum(int row, Range columns)
    {
        var (first, count) = columns.GetOffsetAndLength(Columns);
        int best = columnsFirst ? 0 : TensorPrimitives.IndexOfMax(_values.Slice(row * Columns + first, count));
        for (int i = 1; columnsFirst && i < count; i++)
        {
            best = this[row, first + i] > this[row, first + best] ? i : best;
        }

        return (best, this[row, first + best]);
    }

    /// <summary>The row's first four values, read as left, top, right and bottom.</summary>
    public Box Corners(int row) => new(this[row, 0], this[row, 1], this[row, 2] - this[row, 0], this[row, 3] - this[row, 1]);

    /// <summary>
    /// Whether boxes are given by their corners. Most centres and sizes, read so, are inside out. A few true corners
    /// may be too, from a model that is shown nothing.
    /// </summary>
    public bool HasCorners()
    {
        int insideOut = 0;
        for (int row = 0; row < Rows; row++)
        {
            insideOut += Corners(row) is { Width: >= 0, Height: >= 0 } ? 0 : 1;
        }

        return insideOut <= Rows / 10;
    }

    /// <summary>The least and the greatest value in these columns.</summary>
    public (float Min, float Max) Extent(Range columns)
    {
        float min = float.PositiveInfinity, max = float.NegativeInfinity;
        var (first, count) = columns.GetOffsetAndLength(Columns);
        for (int row = 0; row < Rows; row++)
        {
            for (int column = first; column < first + count; column++)
            {
                min = float.MinNumber(min, this[row, column]);
                max = float.MaxNumber(max, this[row, column]);
            }
        }

        return (min, max);
    }
}
