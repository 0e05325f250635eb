using System.Drawing;
using System.Numerics.Tensors;
using Microsoft.ML.OnnxRuntime;
using Pipeline.Abstractions;

namespace Detectors.Onnx.Sessions;

/// <summary>
/// Finds out, by running it, whether a model of fixed size is fully convolutional. Many are not: their exports hold
/// grids or shapes as constants, which fail at other sizes or, worse, give wrong numbers.
/// </summary>
internal static class ResizeTrial
{
    // Shares of an output's largest value. At the same size only rounding differs. On a larger picture the far edges
    // move, which the cells in the top left corner feel a little.
    private const float SameSizeTolerance = 0.002f, CornerTolerance = 0.05f;
    private const int CornerCells = 2;

    /// <summary>The model with free sizes, or null when it does not behave as <paramref name="original"/> does.</summary>
    public static (SessionLoader Loader, NativeSession Session)? Run(
        SessionLoader loader, ModelSignature signature, NativeSession original)
    {
        int step = signature.Input.Multiple;
        if (signature.Input is not { Width: int width, Height: int height } || width % step != 0 || height % step != 0)
        {
            return null;
        }

        NativeSession? resized = null;
        try
        {
            byte[] content = DeclaredSizes.Free(loader.Content, signature.InputNames[0], new Size(width, height));
            loader = loader with { Content = content, HasFreeSizes = true };
            resized = new NativeSession(loader.Load(), signature);
            if (Agrees(resized, original, new Size(width, height), step))
            {
                return (loader, resized);
            }
        }
        catch (Exception error) when (error is InvalidDataException or InputException or OnnxRuntimeException)
        {
            // The original still works at its own size.
        }

        resized?.Dispose();
        return null;
    }

    private static bool Agrees(NativeSession resized, NativeSession original, Size own, int step)
    {
        // The smallest size comes first, since most models that fail do so here, at little cost.
        Size smallest = new(step, step), larger = own + new Size(step, 2 * step);
        long[][] smallestShapes = [.. See(resized, smallest).Select(output => output.Shape)];
        OutputTensor[] expected = See(original, own);
        return expected.Zip(smallestShapes).All(pair => CellAxis(pair.First.Shape, own, pair.Second, smallest) >= 0)
            && expected.Zip(See(resized, own)).All(pair => IsSame(pair.First, pair.Second))
            && expected.Zip(See(resized, larger)).All(pair => HasSameCorner(pair.First, own, pair.Second, larger));
    }

    /// <summary>Runs the model on a texture that is the same, from the top left, at every size.</summary>
    private static OutputTensor[] See(NativeSession session, Size size) => session.Run(size, tensor =>
    {
        for (int i = 0; i < tensor.Length; i++)
        {
            int x = i % size.Width, y = i / size.Width % size.Height, plane = i / size.Width / size.Height;
            tensor[i] = (x * 7 + y * 13 + plane * 29 + (x ^ y)) % 256;
        }
    });

    /// <summary>The one axis whose length follows the picture's area, or -1 when the shapes differ in any other way.</summary>
    private static int CellAxis(long[] shape, Size size, long[] otherShape, Size otherSize) =>
        shape.Length == otherShape.Length
        && Enumerable.Range(0, shape.Length).Where(axis => shape[axis] != otherShape[axis]).ToArray() is [int changed]
        && shape[changed] * otherSize.Width * otherSize.Height == otherShape[changed] * size.Width * size.Height
            ? changed
            : -1;

    private static bool IsSame(OutputTensor expected, OutputTensor actual) =>
        expected.Shape.SequenceEqual(actual.Shape) && IsClose(expected.Values.Span, actual.Values.Span, SameSizeTolerance);

    private static bool HasSameCorner(OutputTensor expected, Size own, OutputTensor actual, Size larger) =>
        CellAxis(expected.Shape, own, actual.Shape, larger) is >= 0 and int axis
        && IsClose(FirstCells(expected, axis), FirstCells(actual, axis), CornerTolerance);

    private static float[] FirstCells(OutputTensor tensor, int axis)
    {
        long inner = tensor.Shape[(axis + 1)..].Aggregate(1L, (a, b) => a * b);
        return [.. tensor.Values.ToArray().Where((_, i) => i / inner % tensor.Shape[axis] < CornerCells)];
    }

    private static bool IsClose(ReadOnlySpan<float> expected, ReadOnlySpan<float> actual, float tolerance)
    {
        if (expected.IsEmpty || expected.Length != actual.Length)
        {
            return false;
        }

        float[] errors = new float[expected.Length];
        TensorPrimitives.Subtract(expected, actual, errors);
        float largest = MathF.Max(1, MathF.Abs(TensorPrimitives.MaxMagnitude(expected)));
        return MathF.Abs(TensorPrimitives.MaxMagnitude(errors)) <= tolerance * largest;
    }
}
