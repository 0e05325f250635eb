using System.Drawing;
using Detectors.Onnx.Sessions;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Pipeline.Abstractions;

namespace Detectors.Onnx;

/// <summary>One camera's detector. It moves to the new model when the file is replaced.</summary>
internal sealed class OnnxDetector : IRegionDetector, IListsClasses, IDisposable
{
    private readonly OnnxOptions _options;
    private readonly ILogger _logger;

    // A hung call may be abandoned, and its detector disposed, from another thread.
    private readonly Lock _lock = new();
    private ConfiguredModel _model;
    private ModelVersion? _lastTried;
    private bool _busy;
    private bool _disposed;

    public OnnxDetector(OnnxOptions options, ILogger? logger = null)
    {
        _options = options;
        _logger = logger ?? NullLogger.Instance;
        _lastTried = ModelVersion.Of(options.Model)
            ?? throw new InputException($"{options.Model}: no such file. Set \"model\" to the path of an .onnx file.");
        _model = new ConfiguredModel(_lastTried, options, _logger);
    }

    public IReadOnlyList<string> Classes => _model.Classes;

    public DetectorModel Model => _model.Description;

    internal ModelSession Session => _model.Session;

    public IReadOnlyList<Detection> Detect(in Frame frame)
    {
        BeginCall();
        try
        {
            FollowFile();
            return _model.Detect(frame);
        }
        finally
        {
            EndCall();
        }
    }

    public IReadOnlyList<Detection> Detect(in Frame frame, Box region, float scale, CancellationToken cancellation)
    {
        if (!(scale > 0))
        {
            throw new ArgumentOutOfRangeException(nameof(scale), scale, "The scale must be above 0.");
        }

        Box inside = region.Intersect(frame.Bounds);
        var pixels = Rectangle.FromLTRB(Round(inside.X), Round(inside.Y), Round(inside.Right), Round(inside.Bottom));
        BeginCall();
        try
        {
            FollowFile();
            return pixels is { Width: > 0, Height: > 0 } ? _model.Detect(frame, pixels, scale, cancellation) : [];
        }
        finally
        {
            EndCall();
        }
    }

    public void Dispose()
    {
        lock (_lock)
        {
            _disposed = true;
            ReleaseIfDone();
        }
    }

    private static int Round(float edge) => (int)MathF.Round(edge);

    private void BeginCall()
    {
        lock (_lock)
        {
            ObjectDisposedException.ThrowIf(_disposed, this);
            _busy = true;
        }
    }

    private void EndCall()
    {
        lock (_lock)
        {
            _busy = false;
            ReleaseIfDone();
        }
    }

    /// <summary>Freeing a session while it runs would crash the process, so a running call frees it when it returns.</summary>
    private void ReleaseIfDone()
    {
        if (_disposed && !_busy)
        {
            _model.Dispose();
        }
    }

    private void FollowFile()
    {
        if (ModelVersion.Of(_options.Model) is not { } version || version == _lastTried)
        {
            return;
        }

        _lastTried = version;
        try
        {
            using ConfiguredModel old = Interlocked.Exchange(ref _model, new ConfiguredModel(version, _options, _logger));
        }
        catch (InputException error)
        {
            // Often a copy in progress. Throwing would leave the camera with no detector at all.
            _logger.ChangedModelUnusable(error.Message);
        }
    }
}
