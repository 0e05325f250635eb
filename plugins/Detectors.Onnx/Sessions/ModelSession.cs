using System.Drawing;
using System.Globalization;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;
using Pipeline.Abstractions;

namespace Detectors.Onnx.Sessions;

/// <summary>A loaded model. Cameras take turns, so that one set of buffers and threads serves them all.</summary>
internal sealed class ModelSession : IDisposable
{
    private readonly InferenceSession _session;
    private readonly string _shapes;
    private readonly string[] _outputNames;
    private readonly float[][] _outputs;
    private float[] _pixels = [];
    private Float16[] _halfPixels = [];

    public ModelSession(string path, int threads)
    {
        Path = path;
        Runtime.Start();
        _session = Load(path, threads);
        try
        {
            _shapes = $"Inputs: {Describe(_session.InputMetadata)}. Outputs: {Describe(_session.OutputMetadata)}.";
            Metadata = _session.ModelMetadata.CustomMetadataMap;
            Input = ReadInput();
            _outputNames = [.. _session.OutputNames.Where(name => IsFloating(_session.OutputMetadata[name]))];
            _outputs = [.. _outputNames.Select(_ => Array.Empty<float>())];
        }
        catch
        {
            _session.Dispose();
            throw;
        }
    }

    public string Path { get; }

    public ModelInput Input { get; }

    public IReadOnlyDictionary<string, string> Metadata { get; }

    public Turnstile Turnstile { get; } = new();

    public bool IsDisposed { get; private set; }

    /// <summary>An error about this model, with the shapes found.</summary>
    public InputException Refuse(string cause, Exception? inner = null) => new($"{Path}: {cause} {_shapes}", inner);

    /// <summary>Waits for the caller's turn, lets it draw three colour planes, and lets it read the outputs.</summary>
    public T Run<T>(Size size, Action<Span<float>> draw, Func<IReadOnlyList<OutputTensor>, T> read)
    {
        Turnstile.Enter();
        try
        {
            using OrtValue input = Prepare(size, draw);
            using var options = new RunOptions { LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL };
            using var results = _outputNames.Length > 0
                ? _session.Run(options, _session.InputNames, [input], _outputNames)
                : throw Refuse("the model has no float32 or float16 output. Export it with floating-point outputs.");
            return read([.. results.Select(Collect)]);
        }
        catch (OnnxRuntimeException error)
        {
            throw Refuse($"the model fails on a picture of {size.Width}x{size.Height}: {error.Message.Trim()}", error);
        }
        finally
        {
            Turnstile.Leave();
        }
    }

    public void Dispose()
    {
        IsDisposed = true;
        _session.Dispose();
    }

    private static InferenceSession Load(string path, int threads)
    {
        // A thread count of our own also stops the runtime from pinning its threads to cores.
        using var options = new SessionOptions { IntraOpNumThreads = threads, InterOpNumThreads = 1 };
        options.LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL;

        // Idle threads would otherwise spin, on cores that the trackers need.
        options.AddSessionConfigEntry("session.intra_op.allow_spinning", "0");
        options.AddSessionConfigEntry("session.inter_op.allow_spinning", "0");
        try
        {
            return new InferenceSession(path, options);
        }
        catch (OnnxRuntimeException error)
        {
            throw new InputException(
                $"{path}: cannot be loaded as an ONNX model. Check that it is a whole .onnx file that this user may read; "
                + $"a .pt file must be exported first. ONNX Runtime says: {error.Message.Trim()}",
                error);
        }
    }

    private static bool IsFloating(NodeMetadata node) =>
        node.IsTensor && node.ElementDataType is TensorElementType.Float or TensorElementType.Float16;

    private static string Describe(IReadOnlyDictionary<string, NodeMetadata> nodes) => nodes.Count == 0
        ? "none"
        : string.Join(", ", nodes.Select(node => $"{node.Key} {Describe(node.Value)}"));

    private static string Describe(NodeMetadata node) => node.IsTensor
        ? $"{node.ElementDataType.ToString().ToLowerInvariant()}[{string.Join(',', node.Dimensions.Select(Describe))}]"
        : "(not a tensor)";

    private static string Describe(int side) => side < 0 ? "?" : side.ToString(CultureInfo.InvariantCulture);

    private static Span<T> Reserve<T>(ref T[] buffer, int length)
    {
        buffer = buffer.Length < length ? new T[length] : buffer;
        return buffer.AsSpan(0, length);
    }

    private ModelInput ReadInput()
    {
        // The runtime reports a free dimension as -1.
        if (_session.InputMetadata.Values.ToArray() is not [var input]
            || !IsFloating(input)
            || input.Dimensions is not [1 or -1, 3 or -1, not 0 and int height, not 0 and int width])
        {
            throw Refuse("the model must take one float32 or float16 picture, as [1,3,height,width]. Export it so.");
        }

        if (Math.Max(width, height) > OnnxOptions.LargestInput)
        {
            throw Refuse($"the model's input is over the limit of {OnnxOptions.LargestInput} pixels a side. Export it smaller.");
        }

        int multiple = Metadata.GetValueOrDefault("stride") == "64" ? 64 : 32;
        bool isHalf = input.ElementDataType == TensorElementType.Float16;
        return new ModelInput(width < 0 ? null : width, height < 0 ? null : height, multiple, isHalf);
    }

    private OrtValue Prepare(Size size, Action<Span<float>> draw)
    {
        long[] shape = [1, 3, size.Height, size.Width];
        Span<float> pixels = Reserve(ref _pixels, 3 * size.Height * size.Width);
        draw(pixels);
        if (!Input.IsHalf)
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
        if (type.ElementDataType == TensorElementType.Float16)
        {
            TensorPrimitives.ConvertToSingle(MemoryMarshal.Cast<Float16, Half>(value.GetTensorDataAsSpan<Float16>()), values);
        }
        else
        {
            value.GetTensorDataAsSpan<float>().CopyTo(values);
        }

        return new OutputTensor(_outputNames[index], type.Shape, _outputs[index].AsMemory(0, values.Length));
    }
}
