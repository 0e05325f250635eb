using System.Runtime.CompilerServices;
using Baselines.Haar;
using Baselines.Search;
using Pipeline.Numerics;

namespace Baselines.Boosting;

/// <summary>The weak classifiers that selectors choose among.</summary>
internal sealed class StumpPool
{
    private readonly Stump[] _stumps;
    private readonly float[] _answers;
    private readonly TargetGrid _grid;
    private readonly Random _random;

    public StumpPool(int count, TargetGrid grid, Random random)
    {
        _grid = grid;
        _random = random;
        _stumps = new Stump[count];
        _answers = new float[Vectors.Padded(count)];
        for (int m = 0; m < count; m++)
        {
            Replace(m);
        }
    }

    public int Count => _stumps.Length;

    /// <summary>What each stump said of the last example, 1 or -1, padded to whole vectors.</summary>
    public ReadOnlySpan<float> Answers => _answers;

    public Stump this[int index] => _stumps[index];

    /// <summary>Shows every stump an example with the label 1 (target) or -1 (background).</summary>
    [MethodImpl(Simd.Kernel)]
    public void Learn(IntegralImage image, Shift example, float label, float importance)
    {
        for (int m = 0; m < _stumps.Length; m++)
        {
            Stump stump = _stumps[m];
            float value = image.Evaluate(stump.Feature, example);
            stump.Learn(value, label, importance);
            _answers[m] = stump.Classify(value);
        }
    }

    /// <summary>Puts a new random feature in a stump's place.</summary>
    public void Replace(int index) => _stumps[index] = new Stump(HaarFeature.RandomPattern(_random, _grid));
}
