using System.Numerics.Tensors;

namespace Detectors.Onnx.Sessions;

/// <summary>One output of a model, as floats. Its values are overwritten by the next run.</summary>
internal sealed record OutputTensor(string Name, long[] Shape, ReadOnlyMemory<float> Values, bool IsInteger)
{
    /// <summary>The least and the greatest value.</summary>
    public (float Min, float Max) Extent =>
        Values.IsEmpty ? (0, 0) : (TensorPrimitives.MinNumber(Values.Span), TensorPrimitives.MaxNumber(Values.Span));
}
