using System.Runtime.Intrinsics;

namespace Detectors.Basic.Motion;

/// <summary>Weighted least squares for up to seven unknowns. A row holds its coefficients, and last its right side.</summary>
internal readonly ref struct NormalEquations(Span<Vector256<float>> rows)
{
    private const int RightSide = 7;

    // Keeps an unknown that the samples say nothing about at zero.
    private const float Damping = 0.1f;

    private readonly Span<Vector256<float>> _rows = rows;

    public void Clear() => _rows.Clear();

    /// <param name="sample">The slope for each unknown, and in the last place the value to explain.</param>
    public void Add(ReadOnlySpan<float> sample, float weight)
    {
        var weighted = Vector256.Create(sample) * weight;
        for (int i = 0; i < _rows.Length; i++)
        {
            _rows[i] += weighted * sample[i];
        }
    }

    /// <summary>Gauss-Jordan elimination. The matrix is positive definite, so it needs no pivoting.</summary>
    public void Solve(Span<float> unknowns)
    {
        for (int i = 0; i < _rows.Length; i++)
        {
            _rows[i] = _rows[i].WithElement(i, _rows[i][i] + Damping);
        }

        for (int i = 0; i < _rows.Length; i++)
        {
            _rows[i] /= _rows[i][i];
            for (int other = 0; other < _rows.Length; other++)
            {
                _rows[other] -= _rows[i] * (other == i ? 0 : _rows[other][i]);
            }
        }

        for (int i = 0; i < _rows.Length; i++)
        {
            unknowns[i] = _rows[i][RightSide];
        }
    }
}
