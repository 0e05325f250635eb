using System.Numerics;
using System.Runtime.CompilerServices;
using Baselines.Search;
using Pipeline.Numerics;

namespace Baselines.Mil;

/// <summary>
/// Greedily picks the weak classifiers that make the bags most likely. The positive examples form one bag, which is
/// right when any of them is (noisy-OR); each negative example is a bag of its own.
/// </summary>
internal sealed class MilBoost
{
    /// <summary>Added to each probability, so that one hopeless example costs a bounded amount.</summary>
    public const float MinProbability = 1e-5f;

    /// <summary>
    /// At full weight a few classifiers make every bag certain, and the rest would be picked by rounding error.
    /// </summary>
    public const float Shrinkage = 0.1f;

    /// <summary>This many probabilities multiply without underflow, and then share one logarithm.</summary>
    private const int FactorsPerLogarithm = 7;

    /// <summary>Keeps the product of two odds within the range of a float.</summary>
    private const float MaxLogOdds = 40;

    private readonly int _classifiers, _positives, _examples, _stride;
    private readonly float[] _logOdds, _odds, _strongLogOdds, _strongOdds, _likelihoods;

    public MilBoost(int classifiers, int positives, int negatives)
    {
        _classifiers = classifiers;
        _positives = positives;
        _examples = positives + negatives;
        _stride = Vectors.Padded(classifiers);
        _logOdds = new float[_examples * _stride];
        _odds = new float[_logOdds.Length];
        _strongLogOdds = new float[Vectors.Padded(_examples)];
        _strongOdds = new float[_strongLogOdds.Length];
        _likelihoods = new float[_stride];
    }

    /// <summary>The chosen classifiers' summed log odds for an example.</summary>
    public float Score(int example) => _strongLogOdds[example] / Shrinkage;

    /// <summary>Records what one weak classifier says of each example, positives first.</summary>
    public void SetLogOdds(int classifier, ReadOnlySpan<float> logOdds)
    {
        for (int example = 0; example < _examples; example++)
        {
            _logOdds[example * _stride + classifier] = logOdds[example] * Shrinkage;
        }
    }

    /// <summary>Fills <paramref name="chosen"/> with different classifiers, in the order that they were picked.</summary>
    public void Select(Span<int> chosen)
    {
        Exponentiate(_logOdds, _odds);
        Array.Clear(_strongLogOdds);
        for (int k = 0; k < chosen.Length; k++)
        {
            Exponentiate(_strongLogOdds, _strongOdds);
            MeasureLikelihoods();
            chosen[k] = MostLikely(except: chosen[..k]);
            for (int example = 0; example < _examples; example++)
            {
                _strongLogOdds[example] += _logOdds[example * _stride + chosen[k]];
            }
        }
    }

    private static void Exponentiate(float[] logOdds, float[] odds)
    {
        Span<Vector<float>> from = logOdds.AsVectors(), to = odds.AsVectors();
        for (int i = 0; i < from.Length; i++)
        {
            to[i] = Vector.Exp(Vector.ClampNative(from[i], new(-MaxLogOdds), new(MaxLogOdds)));
        }
    }

    /// <summary>
    /// The log likelihood of the bags if each classifier in turn were added, a vector of classifiers at a time.
    /// </summary>
    [MethodImpl(Simd.Kernel)]
    private void MeasureLikelihoods()
    {
        Span<Vector<float>> odds = _odds.AsVectors(), likelihoods = _likelihoods.AsVectors();
        Vector<float> one = Vector<float>.One, floor = new(MinProbability);
        for (int m = 0; m < likelihoods.Length; m++)
        {
            Vector<float> allBackground = one;
            for (int i = 0; i < _positives; i++)
            {
                Vector<float> background = one / (one + odds[i * likelihoods.Length + m] * _strongOdds[i]);
                allBackground = Vector.MaxNative(allBackground * (background + floor * floor), floor * floor);
            }

            Vector<float> sum = Vector.Log(one - allBackground + floor);
            for (int first = _positives; first < _examples; first += FactorsPerLogarithm)
            {
                Vector<float> product = one;
                for (int i = first; i < Math.Min(_examples, first + FactorsPerLogarithm); i++)
                {
                    product *= one / (one + odds[i * likelihoods.Length + m] * _strongOdds[i]) + floor;
                }

                sum += Vector.Log(product);
            }

            likelihoods[m] = sum;
        }
    }

    private int MostLikely(ReadOnlySpan<int> except)
    {
        foreach (int taken in except)
        {
            _likelihoods[taken] = float.NegativeInfinity;
        }

        int best = 0;
        for (int m = 1; m < _classifiers; m++)
        {
            if (_likelihoods[m] > _likelihoods[best])
            {
                best = m;
            }
        }

        return best;
    }
}
