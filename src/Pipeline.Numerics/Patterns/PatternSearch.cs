using System.Drawing;
using Pipeline.Abstractions;

namespace Pipeline.Numerics;

/// <summary>
/// Correlates whole pictures with a trained filter. Every position is treated alike: there is no taper, nothing wraps
/// around, and a large picture is covered by overlapping tiles. An instance serves one thread at a time.
/// </summary>
/// <param name="filter">The filter; its sides are even.</param>
/// <param name="contrastRadius">What the filter was trained with; above 0.</param>
public sealed class PatternSearch(ValueMap filter, float contrastRadius)
{
    private Tiling? _tiling;

    /// <summary>The peaks of the response that are the highest within half a pattern around them, row by row.</summary>
    /// <param name="picture">Where to look.</param>
    /// <param name="cell">The size of one of the filter's cells, in the picture's pixels.</param>
    /// <param name="minValue">Lower peaks are left out.</param>
    public IReadOnlyList<PatternMatch> Find(in Plane picture, SizeF cell, float minValue)
    {
        // The response is taken at the cells' corners, since that is where an even filter has its centre.
        var size = new Size((int)(picture.Width / cell.Width) + 1, (int)(picture.Height / cell.Height) + 1);
        if (_tiling?.Size != size)
        {
            _tiling = new Tiling(filter, contrastRadius, size);
        }

        var peaks = new ResponsePeaks(_tiling.Respond(picture, cell), size, new Size(filter.Width, filter.Height));
        return [.. peaks.Above(minValue).Select(match => match with { X = match.X * cell.Width, Y = match.Y * cell.Height })];
    }

    /// <summary>Overlap-save correlation for responses of one size.</summary>
    private sealed class Tiling
    {
        /// <summary>Larger tiles overlap less, but fall out of the processor's cache.</summary>
        private const int PreferredSide = 512;

        private readonly Size _margin, _step;
        private readonly ContrastWindow _window;
        private readonly RealFft2D _forward, _inverse;
        private readonly Spectrum _filter, _spectrum;
        private readonly float[] _tile, _response;

        public Tiling(ValueMap filter, float contrastRadius, Size size)
        {
            // Contrast is wrong near a tile's edge, where its neighbourhood is cut off.
            int guard = (int)MathF.Ceiling(4 * contrastRadius);
            Size = size;
            _margin = new Size(filter.Width / 2 + guard, filter.Height / 2 + guard);
            int width = Side(size.Width, _margin.Width), height = Side(size.Height, _margin.Height);
            _step = new Size(width, height) - 2 * _margin;
            _window = new ContrastWindow(width, height, contrastRadius);
            _forward = new RealFft2D(width, height);
            _inverse = new RealFft2D(width, height, support: new Rectangle(new Point(guard, guard), _step));
            _filter = _forward.CreateSpectrum();
            _spectrum = _forward.CreateSpectrum();
            new RealFft2D(width, height, support: new(0, 0, filter.Width, filter.Height)).Forward(filter.Values.Span, _filter);
            _tile = new float[_step.Width * _step.Height];
            _response = new float[checked(size.Width * size.Height)];
        }

        public Size Size { get; }

        public float[] Respond(in Plane picture, SizeF cell)
        {
            for (int top = 0; top < Size.Height; top += _step.Height)
            {
                for (int left = 0; left < Size.Width; left += _step.Width)
                {
                    var cells = new Box(left - _margin.Width, top - _margin.Height, _forward.Width, _forward.Height);
                    _forward.Forward(_window.Cut(picture, cells.Scale(cell.Width, cell.Height)), _spectrum);
                    _spectrum.SetCorrelation(_spectrum, _filter);
                    _inverse.Inverse(_spectrum, _tile);
                    for (int y = 0; y < Math.Min(_step.Height, Size.Height - top); y++)
                    {
                        _tile.AsSpan(y * _step.Width, Math.Min(_step.Width, Size.Width - left))
                            .CopyTo(_response.AsSpan((top + y) * Size.Width + left));
                    }
                }
            }

            return _response;
        }

        private static int Side(int length, int margin)
        {
            float tiles = MathF.Ceiling((float)length / Math.Max(PreferredSide - 2 * margin, 3 * margin));
            return Simd.MaxLanes * RealFft2D.NextSize((int)MathF.Ceiling((length / tiles + 2 * margin) / Simd.MaxLanes));
        }
    }
}

/// <summary>A place where a filter answers.</summary>
/// <param name="X">The pattern's centre, in the picture's pixels.</param>
/// <param name="Y">The pattern's centre, in the picture's pixels.</param>
/// <param name="Height">
/// How far the peak stands above the mean of its sidelobe: the response within a pattern's size of it.
/// </param>
/// <param name="Sidelobe">The standard deviation of that sidelobe.</param>
public readonly record struct PatternMatch(float X, float Y, float Height, float Sidelobe)
{
    /// <summary>The peak-to-sidelobe ratio.</summary>
    /// <param name="minSidelobe">A floor under the sidelobe, without which any speck on a plain wall would stand out.</param>
    public float Psr(float minSidelobe) => Height / MathF.Max(Sidelobe, minSidelobe);
}
