using System.Drawing;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;

namespace Detectors.Onnx.Sessions;

/// <summary>One session of ONNX Runtime with its buffers, for one call at a time.</summary>
internal sealed class NativeSession(InferenceSession session, ModelSignature signature) : IDisposable
{
    private readonly RunOptions _options = new() { LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL };
    private readonly float[][] _outputs = [.. signature.OutputNames.Select(_ => Array.Empty<float>())];
    private float[] _pixels = [];
    private Float16[] _halfPixels = [];

    public bool IsDisposed { get; private set; }

    public bool IsTerminated => _options.Terminate;

    /// <exception cref="OnnxRuntimeException">The model failed, or was terminated.</exception>
    public OutputTensor[] Run(Size size, Action<Span<float>> draw)
    {
        using OrtValue input = Prepare(size, draw);
        using OrtValue? sides =
            signature.TakesSize ? OrtValue.CreateTensorValueFromMemory<long>([size.Width, size.Height], [1, 2]) : null;
        using var results =
            session.Run(_options, signature.InputNames, sides is null ? [input] : [input, sides], signature.OutputNames);
        return [.. results.Select(Collect)];
    }

    /// <summary>Asks the running call, from any thread, to stop before its next operator. Later calls fail too.</summary>
    public void Terminate() => _options.Terminate = true;

    public void Dispose()
    {
        IsDisposed = true;
        _options.Dispose();
        session.Dispose();
    }

    private static Span<T> Reserve<T>(ref T[] buffer, int length)
    {
        buffer = buffer.Length < length ? new T[length] : buffer;
        return buffer.AsSpan(0, length);
    }

    private OrtValue Prepare(Size size, Action<Span<float>> draw)
    {
        long[] shape = [1, 3, size.Height, size.Width];
        Span<float> pixels = Reserve(ref _pixels, 3 * size.Height * size.Width);
        draw(pixels);
        if (!signature.Input.IsHalf)
        {
            return OrtValue.CreateTensorValueFromMemory(OrtMemoryInfo.DefaultInstance, _pixels.AsMemory(0, pixels.Length), shape);
        }

        TensorPrimitives.ConvertToHalf(pixels, MemoryMarshal.Cast<Float16, Half>(Reserve(ref _halfPixels, pixels.Length)));
        return OrtValue.CreateTensorValueFromMemory(OrtMemoryInfo.DefaultInstance, _halfPixels.AsMemory(0, pixels.Length), shape);
    }

    private OutputTensor Collect(OrtValue value, int index)
    {
        OrtTensorTypeAndShapeInfo type = value.GetTensorTypeAndShape();
        Span<float> values = Reserve(ref _outputs[index], checked((int)type.ElementCount));
        bool isInteger = type.ElementDataType == TensorElementType.Int64;
        if (isInteger)
        {
            TensorPrimitives.ConvertChecked(value.GetTensorDataAsSpan<long>(), values);
        }
        else if (type.ElementDataType == TensorElementType.Float16)
        {
            TensorPrimitives.ConvertToSingle(MemoryMarshal.Cast<Float16, Half>(value.GetTensorDataAsSpan<Float16>()), values);
        }
        else
        {
            value.GetTensorDataAsSpan<float>().CopyTo(values);
        }

        return new OutputTensor(signature.OutputNames[index], type.Shape, _outputs[index].AsMemory(0, values.Length), isInteger);
    }
}
