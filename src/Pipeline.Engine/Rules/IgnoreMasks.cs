using Pipeline.Abstractions;

namespace Pipeline.Engine.Rules;

/// <summary>The areas of one camera in which objects are ignored. It never changes, so any thread may ask.</summary>
internal sealed class IgnoreMasks(IEnumerable<MaskSettings> masks)
{
    private readonly (MaskSettings Settings, Polygon Area)[] _masks = [.. masks.Select(mask => (mask, new Polygon(mask.Points)))];

    /// <summary>Whether a detection, in the pixels of a picture of this size, stands in a mask.</summary>
    public bool Covers(Detection detection, int width, int height) =>
        Covers(FootPoint.Of(detection.Box, width, height), detection.Class);

    public bool Covers(FootPoint foot, string objectClass)
    {
        foreach (var (settings, area) in _masks)
        {
            if (settings.AppliesTo(objectClass) && area.Contains(foot.Position))
            {
                return true;
            }
        }

        return false;
    }
}
