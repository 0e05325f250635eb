using Pipeline.Abstractions;
using Pipeline.Engine.Plugins;
using Pipeline.Engine.Tracking;

namespace Pipeline.Engine.Cameras;

/// <summary>
/// Keeps one track for each box under <c>targets</c>. A reload starts and ends only those that it adds and removes.
/// </summary>
internal sealed class ConfiguredTargets(CameraContext context)
{
    private readonly Dictionary<Box, long?> _tracks = [];
    private IReadOnlyList<Box> _wanted = [];
    private IReadOnlyList<Box>? _warnedOf;
    private bool _isCurrent = true;

    /// <summary>The track of the first target, which single-target labels describe.</summary>
    public long? FirstId => _wanted.Count > 0 ? _tracks.GetValueOrDefault(_wanted[0]) : null;

    public void Apply(IReadOnlyList<Box> targets)
    {
        _wanted = targets;
        _isCurrent = false;
    }

    /// <summary>Their tracks have ended, so they start again from their boxes.</summary>
    public void Restart()
    {
        _tracks.Clear();
        _isCurrent = false;
    }

    public void Update(SceneTracker scene, in Frame frame)
    {
        if (_isCurrent)
        {
            return;
        }

        _isCurrent = true;
        foreach (Box removed in _tracks.Keys.Except(_wanted).ToArray())
        {
            if (_tracks.Remove(removed, out long? id) && id is not null)
            {
                scene.End(id.Value);
            }
        }

        foreach (Box added in _wanted.Except(_tracks.Keys).ToArray())
        {
            _tracks[added] = TryFollow(scene, frame, added);
        }
    }

    private long? TryFollow(SceneTracker scene, in Frame frame, Box box)
    {
        try
        {
            return scene.Follow(frame, box);
        }
        catch (Exception e) when (e is InputException or PluginFaultException)
        {
            // Once per config, not once per lap or reconnection.
            if (!ReferenceEquals(_warnedOf, _wanted))
            {
                _warnedOf = _wanted;
                CameraLog.TargetRefused(context.Logger, e.Message);
            }

            return null;
        }
    }
}
