using System.Drawing;
using Detectors.Onnx.Classes;
using Detectors.Onnx.Drawing;
using Detectors.Onnx.Formats;
using Detectors.Onnx.Sessions;
using Microsoft.Extensions.Logging;
using Pipeline.Abstractions;

namespace Detectors.Onnx;

/// <summary>A shared session with one camera's way of feeding it and reading it.</summary>
internal sealed class ConfiguredModel : IDisposable
{
    private const int MaxDefaultThreads = 4;

    // ByteTrack's lower threshold: boxes this weak cannot start a track, but can continue one.
    private const float WeakScore = 0.1f;

    private readonly OnnxOptions _options;
    private readonly SessionLease _lease;
    private readonly OutputFormat _format;

    public ConfiguredModel(ModelVersion version, OnnxOptions options, ILogger logger)
    {
        _options = options;
        int threads = options.Threads ?? Math.Clamp(Environment.ProcessorCount / 2, 1, MaxDefaultThreads);
        _lease = SessionLease.Take(version, threads, logger);
        try
        {
            _format = FormatRecognizer.Recognize(Session, options.Format, options.InputSize);
            Classes = ClassNames.Choose(options.ClassNames, Session.Signature, _format);
        }
        catch
        {
            _lease.Dispose();
            throw;
        }

        // A model that was trained on stretched pictures of one size is not trusted with others.
        Description = new DetectorModel(
            FormattableString.Invariant($"{version.Path} ({version.Length} bytes, {version.Written:O}, {threads} threads)"),
            Input.Width ?? options.InputSize,
            Input.Height ?? options.InputSize,
            SizeStep: Session.IsResizable && !_format.Pixels.IsStretched ? Input.Multiple : 0,
            _format.StrongScore);
    }

    public ModelSession Session => _lease.Session;

    public IReadOnlyList<string> Classes { get; }

    public DetectorModel Description { get; }

    private ModelInput Input => Session.Signature.Input;

    /// <summary>Feeds the whole frame as the model's authors do: at the declared size, by bilinear samples.</summary>
    public List<Detection> Detect(in Frame frame)
    {
        var letterbox = Letterbox.Fit(new Rectangle(0, 0, frame.Width, frame.Height), Input, _options.InputSize, _format.Pixels);
        return Detect(frame, letterbox, _format.DefaultMinScore, CancellationToken.None);
    }

    public List<Detection> Detect(in Frame frame, Rectangle region, float scale, CancellationToken cancellation)
    {
        Letterbox letterbox = Description.SizeStep > 0
            ? Letterbox.Scale(region, scale, Input, _format.SmallestSide, _format.Pixels)
            : Letterbox.Fit(region, Input, _options.InputSize, _format.Pixels);
        return Detect(frame, letterbox with { Averages = true }, WeakScore, cancellation);
    }

    public void Dispose() => _lease.Dispose();

    private List<Detection> Detect(Frame frame, Letterbox letterbox, float defaultMinScore, CancellationToken cancellation)
    {
        float minScore = (float)(_options.MinScore ?? defaultMinScore);
        List<Candidate> candidates = Session.Run(
            letterbox.Size,
            tensor => letterbox.Draw(frame, tensor),
            outputs => _format.Decode(outputs, letterbox.Size, minScore),
            cancellation);

        // Where a model needs no NMS, overlapping boxes above its threshold are objects. Only weaker ones are duplicates.
        float exemptScore = _format.IsNmsFree ? _format.DefaultMinScore : float.MaxValue;
        candidates.RemoveAll(candidate => candidate.Class < 0 || candidate.Class >= Classes.Count);
        var bounds = new Box(letterbox.Region.X, letterbox.Region.Y, letterbox.Region.Width, letterbox.Region.Height);
        return
        [
            .. NonMaxSuppression.Apply(candidates, (float)_options.NmsOverlap, exemptScore)
                .Select(c => new Detection(letterbox.ToFrame(c.Box).Intersect(bounds), c.Score, Classes[c.Class]))
                .Where(detection => detection.Box.IsValid),
        ];
    }
}
