namespace Baselines.Ivt;

/// <summary>Poses of the target, each with the error of its patch.</summary>
internal sealed class ParticleCloud(int count)
{
    private readonly float[] _weights = new float[count];

    public Pose[] Poses { get; } = new Pose[count];

    public float[] Errors { get; } = new float[count];

    public int Best => Array.IndexOf(Errors, Errors.Min());

    /// <summary>
    /// Systematic resampling: each pose is drawn about as often as its likelihood says, and expressed relative to the best one.
    /// </summary>
    public void Resample(float temperature, Span<Pose> drawn)
    {
        int best = Best;
        float total = 0;
        for (int i = 0; i < count; i++)
        {
            total += MathF.Exp((Errors[best] - Errors[i]) / temperature);
            _weights[i] = total;
        }

        for (int i = 0, source = 0; i < drawn.Length; i++)
        {
            while (source < count - 1 && _weights[source] < (i + 0.5f) / drawn.Length * total)
            {
                source++;
            }

            drawn[i] = Poses[source].RelativeTo(Poses[best]);
        }
    }
}
