namespace Pipeline.Engine.Rules;

/// <summary>Where tracks were before they were confirmed, so that a fast object's crossing is not lost to that wait.</summary>
internal sealed class TentativePaths
{
    private const int MostPoints = 64;

    private readonly Dictionary<long, Path> _paths = [];

    public void Add(long trackId, FootPoint foot, TimeSpan time, long round)
    {
        if (!_paths.TryGetValue(trackId, out Path? path))
        {
            _paths[trackId] = path = new Path();
        }

        // A long path keeps its beginning, and is thinned out.
        for (int i = path.Points.Count == MostPoints ? MostPoints - 1 : 0; i > 0; i -= 2)
        {
            path.Points.RemoveAt(i);
        }

        path.Points.Add((foot, time));
        path.Round = round;
    }

    /// <summary>A track's path, oldest first, which is then forgotten. Null if it has none.</summary>
    public List<(FootPoint Foot, TimeSpan Time)>? Take(long trackId) =>
        _paths.Remove(trackId, out Path? path) ? path.Points : null;

    /// <summary>Forgets the tracks that were not added to in this round.</summary>
    public void EndRound(long round)
    {
        foreach (var (id, path) in _paths)
        {
            if (path.Round != round)
            {
                _paths.Remove(id);
            }
        }
    }

    private sealed class Path
    {
        public List<(FootPoint Foot, TimeSpan Time)> Points { get; } = [];

        public long Round { get; set; }
    }
}
