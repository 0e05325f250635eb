using System.Numerics;
using System.Runtime.CompilerServices;
using Pipeline.Numerics;

namespace Cfl.Limited.Hog;

/// <summary>How well a filter matches each place in a window, laid out as the window is.</summary>
internal sealed class ResponseMap
{
    /// <summary>The cells on each side of a peak that are still its own slopes.</summary>
    private const int Slopes = 3;

    private readonly int _side;
    private readonly RealFft2D _fft;
    private readonly Spectrum _spectrum, _toMiddle;
    private readonly AlignedBuffer _values, _scores;
    private readonly ColorScores _colors;

    public ResponseMap(int side)
    {
        _side = side;
        _fft = new RealFft2D(side, side);
        _spectrum = _fft.CreateSpectrum();
        _toMiddle = _fft.CreateSpectrum();
        _values = new(side * side);
        _scores = new(side * side);
        _colors = new ColorScores(side);
        _values.Span[side / 2 * side + side / 2] = 1;
        _fft.Forward(_values.Span, _toMiddle);
    }

    public ReadOnlySpan<float> Values => _values.Span;

    /// <param name="likelihood">How likely each cell is to be the target's, by its colour.</param>
    /// <param name="extent">The target's sides, in cells.</param>
    public void Compute(Spectrum sample, Spectrum filter, AlignedBuffer likelihood, Vector2 extent)
    {
        _colors.Compute(likelihood, extent);
        ChannelSpectra.Correlate(sample, filter, _spectrum);
        _spectrum.SetCorrelation(_spectrum, _toMiddle);
        _fft.Inverse(_spectrum, _values.Span);
    }

    /// <summary>
    /// Picks the place with the best score: the response, plus <paramref name="vote"/> times the colour score,
    /// weighed by the priors. The response alone then says how strong it is.
    /// </summary>
    public Match Pick(in SearchWindow window, in Priors priors, float vote, float distractorPenalty)
    {
        var inCells = new Priors(InCells(priors.Motion, window), InCells(priors.Distractor, window));
        Simd.Run(new Scoring(this, inCells, vote), Simd.LanesDividing(_side));
        Peak best = Peak.Find(_scores.Span, _side, _side);
        int column = Inside(best.X), row = Inside(best.Y);
        var (offset, height) = SubcellPeak.Refine(Values, _side, column, row);
        if (!(height > 0))
        {
            return new Match(window, window.Center, 0);
        }

        Peak distractor = DistractorOf(column, row);
        return new Match(
            window,
            InPixels(new Vector2(column, row) + offset, window),
            MathF.Max(0, height - distractorPenalty * distractor.Value),
            height + vote * _colors.Values.Span[row * _side + column],
            new Distractor(InPixels(new Vector2(distractor.X, distractor.Y), window), MathF.Min(1, distractor.Value / height)));
    }

    private Prior InCells(in Prior prior, in SearchWindow window) =>
        prior with { Center = new Vector2(_side / 2) + window.CellsTo(prior.Center), Radius = prior.Radius / window.Cell };

    private Vector2 InPixels(Vector2 cell, in SearchWindow window) =>
        window.Center + (cell - new Vector2(_side / 2)) * window.Cell;

    private int Inside(float place) => Math.Clamp((int)MathF.Round(place), SubcellPeak.Reach, _side - SubcellPeak.Reach - 1);

    private Peak DistractorOf(int column, int row)
    {
        Values.CopyTo(_scores.Span);
        for (int y = row - Slopes; y <= row + Slopes; y++)
        {
            _scores.Span.Slice(y * _side + column - Slopes, 2 * Slopes + 1).Clear();
        }

        return Peak.Find(_scores.Span, _side, _side);
    }

    private readonly unsafe struct Scoring(ResponseMap map, Priors priors, float vote) : IKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<TV>()
            where TV : unmanaged, ILanes<TV>
        {
            float* colors = map._colors.Values.Address, values = map._values.Address, scores = map._scores.Address;
            for (int y = 0, i = 0, side = map._side; y < side; y++)
            {
                for (int x = 0; x < side; x += TV.Count, i += TV.Count)
                {
                    TV weight = Weigh<TV>(priors.Motion, x, y) * Weigh<TV>(priors.Distractor, x, y);
                    (TV.MultiplyAdd(TV.Load(colors + i), vote, TV.Load(values + i)) * weight).Store(scores + i);
                }
            }
        }

        /// <summary><see cref="Prior.At"/> for a run of cells.</summary>
        [MethodImpl(Simd.Inline)]
        private static TV Weigh<TV>(in Prior prior, int x, int y)
            where TV : unmanaged, ILanes<TV>
        {
            TV dx = TV.Indices + (x - prior.Center.X), dy = y - prior.Center.Y, square = prior.Radius * prior.Radius;
            return square * (prior.Near - prior.Distant) / (dx * dx + dy * dy + square) + prior.Distant;
        }
    }
}
