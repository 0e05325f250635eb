using System.Numerics.Tensors;

namespace Baselines.Ivt;

/// <summary>The mean and leading principal components of the patches seen so far, updated a batch at a time.</summary>
internal sealed class Eigenbasis
{
    /// <summary>Components with a smaller share of the total variance are rounding error.</summary>
    private const double MinShare = 1e-6;

    /// <summary>Makes a flat patch unlike anything.</summary>
    private const float MinEnergy = 1e-3f;

    private readonly IvtOptions _options;
    private readonly float[] _mean, _batchMean, _difference, _nearest;
    private readonly float[][] _basis, _columns;
    private readonly double[] _singularValues, _gram, _rotation, _eigenvalues;
    private readonly int[] _order;
    private double _count;
    private int _waiting;

    /// <param name="first">Stands for the mean until the first batch is complete.</param>
    public Eigenbasis(IvtOptions options, float[] first)
    {
        int columns = options.BatchSize + 1 + options.Eigenvectors;
        _options = options;
        _mean = [.. first];
        _batchMean = new float[first.Length];
        _difference = new float[first.Length];
        _nearest = new float[first.Length];
        _basis = [.. Enumerable.Range(0, options.Eigenvectors).Select(_ => new float[first.Length])];
        _columns = [.. Enumerable.Range(0, columns).Select(_ => new float[first.Length])];
        _singularValues = new double[options.Eigenvectors];
        _gram = new double[columns * columns];
        _rotation = new double[columns * columns];
        _eigenvalues = new double[columns];
        _order = new int[columns];
        Add(first);
    }

    public int Rank { get; private set; }

    public ReadOnlySpan<float> Mean => _mean;

    public ReadOnlySpan<float> Component(int index) => _basis[index];

    /// <summary>The patches' variance along a component.</summary>
    public double Variance(int index) => _singularValues[index] * _singularValues[index] / _count;

    /// <summary>
    /// The negative log likelihood under probabilistic PCA, times the temperature: the squared distance to the
    /// subspace, plus the distance within it, which counts for less along components that have varied more.
    /// </summary>
    public float Error(ReadOnlySpan<float> patch)
    {
        TensorPrimitives.Subtract(patch, _mean, _difference);
        double error = TensorPrimitives.SumOfSquares<float>(_difference);
        for (int k = 0; k < Rank; k++)
        {
            double coefficient = TensorPrimitives.Dot<float>(_difference, _basis[k]), variance = Variance(k);
            error -= coefficient * coefficient * variance / (variance + _options.Temperature / 2);
        }

        return (float)Math.Max(0, error);
    }

    /// <summary>The correlation between a patch and its nearest point in the subspace.</summary>
    public float Likeness(ReadOnlySpan<float> patch)
    {
        TensorPrimitives.Subtract(patch, _mean, _difference);
        _mean.CopyTo(_nearest);
        foreach (float[] component in _basis.AsSpan(0, Rank))
        {
            TensorPrimitives.MultiplyAdd(component, TensorPrimitives.Dot<float>(_difference, component), _nearest, _nearest);
        }

        TensorPrimitives.Subtract(_nearest, TensorPrimitives.Average<float>(_nearest), _nearest);
        TensorPrimitives.Subtract(patch, TensorPrimitives.Average(patch), _difference);
        float energies = TensorPrimitives.Norm<float>(_nearest) * TensorPrimitives.Norm<float>(_difference);
        return TensorPrimitives.Dot<float>(_nearest, _difference) / (energies + MinEnergy);
    }

    public void Add(ReadOnlySpan<float> patch)
    {
        patch.CopyTo(_columns[_waiting++]);
        if (_waiting == _options.BatchSize)
        {
            Decompose(GatherColumns());
            _waiting = 0;
        }
    }

    /// <summary>
    /// Updates the mean, and lays out columns whose scatter is that of all patches about it. Returns their number.
    /// </summary>
    private int GatherColumns()
    {
        int batch = _options.BatchSize;
        Array.Clear(_batchMean);
        foreach (float[] patch in _columns.AsSpan(0, batch))
        {
            TensorPrimitives.MultiplyAdd(patch, 1f / batch, _batchMean, _batchMean);
        }

        foreach (float[] patch in _columns.AsSpan(0, batch))
        {
            TensorPrimitives.Subtract<float>(patch, _batchMean, patch);
        }

        // One more column accounts for the step between the old mean and the batch's.
        TensorPrimitives.Subtract<float>(_batchMean, _mean, _difference);
        TensorPrimitives.Multiply(_difference, (float)Math.Sqrt(_count * batch / (_count + batch)), _columns[batch]);
        _count = _options.Forgetting * _count + batch;
        TensorPrimitives.MultiplyAdd(_difference, (float)(batch / _count), _mean, _mean);

        for (int k = 0; k < Rank; k++)
        {
            TensorPrimitives.Multiply(_basis[k], (float)(_options.Forgetting * _singularValues[k]), _columns[batch + 1 + k]);
        }

        return batch + 1 + Rank;
    }

    /// <summary>The columns' leading left singular vectors, from the eigenvectors of their small Gram matrix.</summary>
    private void Decompose(int size)
    {
        double total = 0;
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                _gram[i * size + j] = _gram[j * size + i] = TensorPrimitives.Dot<float>(_columns[i], _columns[j]);
            }

            total += _gram[i * size + i];
        }

        SymmetricEigen.Decompose(_gram, _rotation, size);
        for (int i = 0; i < size; i++)
        {
            _eigenvalues[i] = _gram[i * size + i];
            _order[i] = i;
        }

        Array.Sort(_eigenvalues, _order, 0, size);
        Rank = 0;
        for (int i = size - 1; i >= 0 && Rank < _basis.Length && _eigenvalues[i] > MinShare * (1 + total); i--, Rank++)
        {
            _singularValues[Rank] = Math.Sqrt(_eigenvalues[i]);
            Array.Clear(_basis[Rank]);
            for (int j = 0; j < size; j++)
            {
                float share = (float)(_rotation[_order[i] * size + j] / _singularValues[Rank]);
                TensorPrimitives.MultiplyAdd(_columns[j], share, _basis[Rank], _basis[Rank]);
            }
        }
    }
}
