using System.Numerics.Tensors;
using Detectors.Onnx.Sessions;

namespace Detectors.Onnx.Formats;

/// <summary>
/// A YOLO output as a row for each candidate: four box numbers and then scores, whichever way round it is stored.
/// </summary>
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

    /// <summary>The row's greatest value from this column on, and its place counted from there.</summary>
    public (int Index, float Value) RowMaximum(int row, int firstColumn)
    {
        int best = 0;
        if (columnsFirst)
        {
            for (int i = 1; i < Columns - firstColumn; i++)
            {
                best = this[row, firstColumn + i] > this[row, firstColumn + best] ? i : best;
            }
        }
        else
        {
            best = TensorPrimitives.IndexOfMax(_values.Slice(row * Columns + firstColumn, Columns - firstColumn));
        }

        return (best, this[row, firstColumn + best]);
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
