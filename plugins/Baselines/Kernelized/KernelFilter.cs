using System.Numerics.Tensors;
using Pipeline.Numerics;

namespace Baselines.Kernelized;

/// <summary>
/// Ridge regression with a Gaussian kernel on every cyclic shift of a window. The kernel matrix is circulant,
/// so the dual coefficients are <c>alpha = y / (k + lambda)</c>, frequency by frequency.
/// </summary>
internal sealed class KernelFilter
{
    /// <summary>Smaller kernel values count for nothing, and would slow the processor down as denormal numbers.</summary>
    private const float MinExponent = -50;

    private readonly RealFft2D _featureFft, _planeFft;
    private readonly Spectrum _template, _window, _products, _kernel, _label;
    private readonly float[] _templateValues, _plane, _alpha, _newAlpha;
    private readonly float _lambda, _exponentScale;

    /// <param name="labelDeviation">Of the wanted response, in cells.</param>
    public KernelFilter(IWindowFeatures shape, KernelOptions options, float labelDeviation)
    {
        _featureFft = new RealFft2D(shape.Columns, shape.Rows, shape.Channels);
        _planeFft = new RealFft2D(shape.Columns, shape.Rows);
        _template = _featureFft.CreateSpectrum();
        _window = _featureFft.CreateSpectrum();
        _products = _featureFft.CreateSpectrum();
        _kernel = _planeFft.CreateSpectrum();
        _label = _planeFft.CreateSpectrum();
        _plane = new float[shape.Columns * shape.Rows];
        _templateValues = new float[_plane.Length * shape.Channels];
        _alpha = new float[_planeFft.Bins];
        _newAlpha = new float[_planeFft.Bins];
        _lambda = (float)options.Lambda;
        _exponentScale = (float)(1 / (options.KernelSigma * options.KernelSigma * _plane.Length * shape.UsedChannels));
        Windows.Gaussian(_plane, shape.Columns, shape.Rows, 0, 0, labelDeviation);
        _planeFft.Forward(_plane, _label);
    }

    /// <summary>Blends a window's own solution and features into the model; a rate of 1 forgets all earlier ones.</summary>
    public void Learn(ReadOnlySpan<float> features, float rate)
    {
        _featureFft.Forward(features, _window);
        Correlate(_window, _window, 2 * TensorPrimitives.SumOfSquares(features));

        // The label and a window's kernel with itself are both even, so their spectra are real. Only rounding makes one negative.
        TensorPrimitives.Max(_kernel.Real.Span, 0, _newAlpha);
        TensorPrimitives.Add(_newAlpha, _lambda, _newAlpha);
        TensorPrimitives.Divide<float>(_label.Real.Span, _newAlpha, _newAlpha);

        TensorPrimitives.Lerp(_alpha, _newAlpha, rate, _alpha);
        TensorPrimitives.Lerp(_templateValues, features, rate, _templateValues);
        TensorPrimitives.Lerp(_template.Real.Span, _window.Real.Span, rate, _template.Real.Span);
        TensorPrimitives.Lerp(_template.Imaginary.Span, _window.Imaginary.Span, rate, _template.Imaginary.Span);
    }

    /// <summary>The regression's value for each cyclic shift of the window. It is valid until the next call.</summary>
    public ReadOnlySpan<float> Respond(ReadOnlySpan<float> features)
    {
        _featureFft.Forward(features, _window);
        Correlate(
            _window, _template, TensorPrimitives.SumOfSquares(features) + TensorPrimitives.SumOfSquares<float>(_templateValues));
        TensorPrimitives.Multiply<float>(_kernel.Real.Span, _alpha, _kernel.Real.Span);
        TensorPrimitives.Multiply<float>(_kernel.Imaginary.Span, _alpha, _kernel.Imaginary.Span);
        _planeFft.Inverse(_kernel, _plane);
        return _plane;
    }

    /// <summary>The spectrum of <c>exp(-(|a|^2 + |b|^2 - 2 a.b) / sigma^2 n)</c> over all shifts.</summary>
    private void Correlate(Spectrum a, Spectrum b, float energies)
    {
        _products.SetCorrelation(a, b);
        SumChannels(_products.Real.Span, _kernel.Real.Span);
        SumChannels(_products.Imaginary.Span, _kernel.Imaginary.Span);
        _planeFft.Inverse(_kernel, _plane);

        TensorPrimitives.Subtract(_plane, energies / 2, _plane);
        TensorPrimitives.Multiply(_plane, 2 * _exponentScale, _plane);
        TensorPrimitives.Clamp<float>(_plane, MinExponent, 0, _plane);
        TensorPrimitives.Exp<float>(_plane, _plane);
        _planeFft.Forward(_plane, _kernel);
    }

    private void SumChannels(ReadOnlySpan<float> values, Span<float> sums)
    {
        int channels = _featureFft.Channels;
        if (channels == 1)
        {
            values.CopyTo(sums);
            return;
        }

        for (int bin = 0; bin < sums.Length; bin++)
        {
            sums[bin] = TensorPrimitives.Sum(values.Slice(bin * channels, channels));
        }
    }
}
