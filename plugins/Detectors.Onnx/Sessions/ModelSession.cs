using System.Drawing;
using Microsoft.Extensions.Logging;
using Microsoft.ML.OnnxRuntime;

namespace Detectors.Onnx.Sessions;

/// <summary>
/// A loaded model. Cameras take turns, so that one set of buffers and threads serves them all. A call that is given up
/// keeps its native session and loses its turn, and the next camera loads a fresh one.
/// </summary>
internal sealed class ModelSession : IDisposable
{
    private readonly SessionLoader _loader;
    private readonly ILogger _logger;

    // Null from when it is retired until the next call. It is guarded by the lock.
    private NativeSession? _native;

    public ModelSession(string path, int threads, ILogger logger)
    {
        _logger = logger;
        _loader = SessionLoader.Read(path, threads);
        InferenceSession original = _loader.Load();
        try
        {
            Signature = new ModelSignature(path, original, OnnxGraph.CountLabels(_loader.Content));
        }
        catch
        {
            original.Dispose();
            throw;
        }

        _native = new NativeSession(original, Signature);
        if (Signature.Input is { Width: null, Height: null })
        {
            _native.Dispose();
            _native = null;
            _loader = _loader with { HasFreeSizes = true };
        }
        else if (ResizeTrial.Run(_loader, Signature, _native) is { } resized)
        {
            _native.Dispose();
            (_loader, _native) = resized;
        }

        if (IsResizable)
        {
            logger.LoadedResizable(path);
        }
        else
        {
            logger.LoadedFixed(path);
        }
    }

    public ModelSignature Signature { get; }

    /// <summary>Whether it takes any multiple of <see cref="ModelInput.Multiple"/>, whatever its file declares.</summary>
    public bool IsResizable => _loader.HasFreeSizes;

    public FifoLock Lock { get; } = new();

    public bool IsDisposed { get; private set; }

    internal NativeSession? Native => _native;

    /// <summary>Waits for the caller's turn, lets it draw three colour planes, and lets it read the outputs.</summary>
    /// <exception cref="OperationCanceledException">The call was cancelled.</exception>
    public T Run<T>(
        Size size, Action<Span<float>> draw, Func<IReadOnlyList<OutputTensor>, T> read, CancellationToken cancellation = default)
    {
        NativeSession native = BeginTurn(cancellation);
        try
        {
            using CancellationTokenRegistration registration = cancellation.Register(() => Retire(native));
            return read(native.Run(size, draw));
        }
        catch (OnnxRuntimeException error)
        {
            throw cancellation.IsCancellationRequested
                ? new OperationCanceledException("The model's call was given up.", error, cancellation)
                : Signature.Refuse($"the model fails on a picture of {size.Width}x{size.Height}: {error.Message.Trim()}", error);
        }
        finally
        {
            EndTurn(native);
        }
    }

    public void Dispose()
    {
        IsDisposed = true;
        _native?.Dispose();
    }

    private NativeSession BeginTurn(CancellationToken cancellation)
    {
        Lock.Enter(cancellation);
        try
        {
            return _native ??= new NativeSession(_loader.Load(), Signature);
        }
        catch
        {
            Lock.Leave();
            throw;
        }
    }

    /// <summary>Runs at most once for a call, and never beside its <see cref="EndTurn"/>: the registration ends first.</summary>
    private void Retire(NativeSession running)
    {
        running.Terminate();
        _native = null;
        Lock.Leave();
        _logger.SessionRetired(_loader.Path);
    }

    private void EndTurn(NativeSession native)
    {
        if (native.IsTerminated)
        {
            // Not sooner: freeing a session while it runs would crash the process.
            native.Dispose();
        }
        else
        {
            Lock.Leave();
        }
    }
}
