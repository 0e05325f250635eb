namespace Pipeline.Web.Editing;

/// <summary>
/// Changes to one camera. A shape is added or moved under its name, or deleted if it is null. Shapes that are left out stay.
/// </summary>
internal sealed record CameraEdit
{
    /// <summary>The version of the config that the changes were made for.</summary>
    public required string Version { get; init; }

    public Dictionary<string, AreaEdit?> Zones { get; init; } = [];

    public Dictionary<string, LineEdit?> Lines { get; init; } = [];

    public Dictionary<string, AreaEdit?> Masks { get; init; } = [];

    /// <summary>Makes the challenger the tracker, and the tracker the challenger, each with its options.</summary>
    public bool PromoteChallenger { get; init; }
}

/// <summary>The corners of a zone or a mask, as [x, y] from 0 to 1.</summary>
internal sealed record AreaEdit(double[][] Points);

/// <summary>The ends of a line, as [x, y] from 0 to 1.</summary>
internal sealed record LineEdit(double[] From, double[] To);
