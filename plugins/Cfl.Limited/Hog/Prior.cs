using System.Numerics;

namespace Cfl.Limited.Hog;

/// <summary>
/// A weight for each place, which is halfway from near to distant at <paramref name="Radius"/> pixels from the centre.
/// </summary>
internal readonly record struct Prior(Vector2 Center, float Radius, float Near, float Distant)
{
    public static Prior Even { get; } = new(default, 1, 1, 1);

    public float At(Vector2 place) =>
        Distant + (Near - Distant) / (1 + Vector2.DistanceSquared(place, Center) / (Radius * Radius));
}

/// <summary>
/// The product of two priors: one rises where the target is expected, and one dips where a look-alike was seen beside it.
/// </summary>
internal readonly record struct Priors(Prior Motion, Prior Distractor)
{
    public static Priors Even { get; } = new(Prior.Even, Prior.Even);
}
