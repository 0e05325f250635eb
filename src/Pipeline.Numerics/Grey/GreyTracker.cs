using System.Drawing;
using Pipeline.Abstractions;

namespace Pipeline.Numerics;

/// <summary>
/// A correlation-filter tracker on grey pixels at a fixed scale. It keeps running averages of the spectral energies,
/// and leaves it to an <see cref="IFilterSolver"/> to make a filter of them. Locating and learning allocate nothing.
/// </summary>
public sealed class GreyTracker : ITracker, IInspectable
{
    private const float MaxCorrectionRate = 0.5f;

    private readonly GreyTrackerOptions _options;
    private readonly GreyWindow _window;
    private readonly IFilterSolver _solver;
    private readonly SpectralEnergies _energies;
    private readonly Spectrum _label, _anchor;
    private readonly AlignedBuffer _response, _weighted;
    private readonly AlignedBuffer? _motionPrior;
    private readonly int _peakRadius;
    private readonly ConfidenceScale _confidence = new();
    private long _framesLearned;
    private (Box Box, float Ratio)? _sighted;

    /// <summary>Learns the target in <paramref name="box"/> and its warps.</summary>
    /// <param name="options">Validated options.</param>
    /// <param name="createSolver">Makes the solver, given the target's cells in a square grid of the options' resolution.</param>
    /// <param name="frame">The first picture of the target.</param>
    /// <param name="box">A valid box.</param>
    public GreyTracker(GreyTrackerOptions options, Func<Rectangle, IFilterSolver> createSolver, in Frame frame, Box box)
    {
        _options = options;
        _window = new GreyWindow(options, box);
        _solver = createSolver(_window.TargetCells);
        _energies = new SpectralEnergies(_window.Fft.Bins);
        _label = _window.Fft.CreateSpectrum();
        _anchor = _window.Fft.CreateSpectrum();
        _response = new AlignedBuffer(Side * Side);
        _weighted = new AlignedBuffer(Side * Side);

        // The label peaks at shift (0, 0), so the place of a response's peak is the target's move.
        float labelWidth = (float)options.LabelWidth * _window.TargetSide;
        _peakRadius = Math.Min(2 + (int)MathF.Round(2 * labelWidth), Side / 4);
        Windows.Gaussian(_weighted.Span, Side, Side, 0, 0, labelWidth);
        _window.Fft.Forward(_weighted.Span, _label);
        if (options.MotionSpread > 0)
        {
            _motionPrior = new AlignedBuffer(Side * Side);
            float spread = MathF.Max(1, (float)options.MotionSpread * _window.TargetSide);
            Windows.Gaussian(_motionPrior.Span, Side, Side, 0, 0, spread);
        }

        LearnFirstFrame(frame.Luma, box);
    }

    private int Side => _window.Side;

    /// <inheritdoc/>
    public Sighting Locate(in Frame frame, Box predicted)
    {
        Box box = predicted;
        Peak peak = Search(frame, ref box, out float move);

        // The cosine window fades a target that is off centre, and pulls its peak inwards.
        if (move > _options.RecenterBeyond)
        {
            peak = Search(frame, ref box, out _);
        }

        // The peak's value carries the motion prior, so a distant match is trusted less.
        float ratio = peak.SidelobeRatio(_response.Span, Side, Side, _peakRadius);
        float confidence = _confidence.Of(ratio);
        _sighted = (box, ratio);
        return new Sighting(box, confidence, confidence < _options.LostBelow ? SightingStatus.Lost
            : confidence < _options.UncertainBelow ? SightingStatus.Uncertain
            : SightingStatus.Found);
    }

    /// <inheritdoc/>
    public void Learn(in Frame frame, Box box)
    {
        _window.Extract(frame.Luma, box);

        // A box that is not where the filter saw the target is a correction. At the usual rate the next search would undo it.
        float mismatch = 1 - (_sighted?.Box.IoU(box) ?? 1);
        float correction = MathF.Min(2 * mismatch * mismatch, MaxCorrectionRate);
        float usual = MathF.Max((float)_options.LearningRate, 1f / (_options.FirstFrameWeight + ++_framesLearned));
        float rate = _options.LearningRate == 0 ? 0 : MathF.Max(usual, correction);
        if (correction > usual)
        {
            _window.Spectrum.CopyTo(_anchor);
        }
        else if (_sighted is { Ratio: float ratio })
        {
            _confidence.Learn(ratio);
        }

        _sighted = null;
        float anchored = rate * (float)_options.AnchorShare;
        _energies.Add(_window.Spectrum, _label, rate - anchored, keep: 1 - rate);
        if (anchored > 0)
        {
            _energies.Add(_anchor, _label, anchored);
        }

        _solver.Solve(_energies);
    }

    /// <inheritdoc/>
    public TrackerView Inspect()
    {
        float[] filter = new float[Side * Side], response = new float[Side * Side];
        _window.Fft.Inverse(_solver.Filter, filter);
        for (int i = 0; i < response.Length; i++)
        {
            response[i] = _response.Span[(i / Side + Side / 2) % Side * Side + (i + Side / 2) % Side];
        }

        return new TrackerView(new(Side, Side, _window.Patch.ToArray()), new(Side, Side, filter), new(Side, Side, response));
    }

    private void LearnFirstFrame(in Plane luma, Box box)
    {
        float weight = 1f / (_options.Warps + 1);
        var random = new Random(_options.Seed);
        PatchSampler.Sample(luma, _window.Around(box), _weighted.Span, Side, Side);
        for (int i = 0; i < _options.Warps; i++)
        {
            _window.Extract(_weighted.Span, AffineWarp.Draw(random, (float)_options.WarpStrength));
            _energies.Add(_window.Spectrum, _label, weight);
        }

        _window.Extract(luma, box);
        _window.Spectrum.CopyTo(_anchor);
        _energies.Add(_anchor, _label, weight);
        _solver.Solve(_energies);
    }

    /// <summary>Moves <paramref name="box"/> to the best match near it; <paramref name="move"/> is in target sizes.</summary>
    private Peak Search(in Frame frame, ref Box box, out float move)
    {
        _window.Extract(frame.Luma, box);
        _window.Spectrum.SetCorrelation(_window.Spectrum, _solver.Filter);
        _window.Fft.Inverse(_window.Spectrum, _response.Span);
        _response.Span.CopyTo(_weighted.Span);
        if (_motionPrior is not null)
        {
            Normalization.Taper(_weighted.Span, _motionPrior.Span);
        }

        Peak peak = Peak.Find(_weighted.Span, Side, Side);
        var (x, y) = peak.ToShift(Side, Side);
        Box window = _window.Around(box);
        move = MathF.Sqrt(x * x + y * y) / _window.TargetSide;

        // Beyond the frame there are only repeated edge pixels, along which a box could slide for ever.
        box = Box.FromCenter(
            Math.Clamp(box.CenterX + x * window.Width / Side, 0, frame.Width),
            Math.Clamp(box.CenterY + y * window.Height / Side, 0, frame.Height),
            box.Width,
            box.Height);
        return peak;
    }
}
