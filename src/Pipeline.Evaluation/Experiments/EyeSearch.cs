using System.Drawing;
using Pipeline.Abstractions;
using Pipeline.Numerics;

namespace Pipeline.Evaluation.Experiments;

/// <summary>
/// Tries many filters on one face. Every aligned face has its eye in the same place, so the search must not favour any:
/// the face is not tapered, and is padded with zeros so that no seam marks a position.
/// </summary>
internal sealed class EyeSearch
{
    /// <summary>The paper's threshold, as a share of the distance between the eyes.</summary>
    public const double Threshold = 0.1;

    private const int PeakRadius = 5;

    private readonly ContrastWindow _window;
    private readonly RealFft2D _faceFft, _filterFft, _responseFft;
    private readonly Spectrum _face, _product;
    private readonly float[] _response = new float[Face.Side * Face.Side];
    private Point _eye;

    public EyeSearch(FaceOptions options, int filterSide)
    {
        int half = filterSide / 2, side = RealFft2D.NextSize(Face.Side + half);
        _window = new ContrastWindow(Face.Side, Face.Side, (float)options.ContrastRadius);

        // With the face set in by half a filter, a response's index is where the filter's centre lies on the face.
        _faceFft = new RealFft2D(side, side, support: new Rectangle(half, half, Face.Side, Face.Side));
        _filterFft = new RealFft2D(side, side, support: new Rectangle(0, 0, filterSide, filterSide));
        _responseFft = new RealFft2D(side, side, support: new Rectangle(0, 0, Face.Side, Face.Side));
        _face = _faceFft.CreateSpectrum();
        _product = _faceFft.CreateSpectrum();
    }

    /// <summary>A copy of the last search's response.</summary>
    public ValueMap Response => new(Face.Side, Face.Side, _response.ToArray());

    public Spectrum Prepare(ValueMap filter)
    {
        Spectrum spectrum = _filterFft.CreateSpectrum();
        _filterFft.Forward(filter.Values.Span, spectrum);
        return spectrum;
    }

    /// <param name="corner">Where the face is cut; (0, 0) gives the paper's crop.</param>
    public void Load(Face face, Point corner = default)
    {
        _faceFft.Forward(_window.Cut(face.Crop(corner), new Box(0, 0, Face.Side, Face.Side)), _face);
        _eye = Face.Eye - (Size)corner;
    }

    public Peak Find(Spectrum filter)
    {
        _product.SetCorrelation(_face, filter);
        _responseFft.Inverse(_product, _response);
        return Peak.Find(_response, Face.Side, Face.Side);
    }

    /// <summary>The distance from the eye, as a share of the distance between the eyes.</summary>
    public float Error(Peak peak) => float.Hypot(peak.X - _eye.X, peak.Y - _eye.Y) / Face.EyeDistance;

    public float Psr(Peak peak) => peak.SidelobeRatio(_response, Face.Side, Face.Side, PeakRadius);
}

/// <summary>One filter's errors on the test faces of each split.</summary>
internal sealed class EyeErrors(int splits)
{
    public List<float>[] Splits { get; } = [.. Enumerable.Range(0, splits).Select(_ => new List<float>())];

    public double[] Rates(double threshold = EyeSearch.Threshold) =>
        [.. Splits.Select(errors => (double)errors.Count(error => error < threshold) / errors.Count)];

    public double Rate(double threshold = EyeSearch.Threshold) => Rates(threshold).Average();

    /// <summary>The standard deviation of the rate between splits; NaN for a single one.</summary>
    public double Deviation()
    {
        double mean = Rate();
        return Math.Sqrt(Rates().Sum(rate => (rate - mean) * (rate - mean)) / (splits - 1));
    }
}
