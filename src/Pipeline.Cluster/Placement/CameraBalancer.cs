namespace Pipeline.Cluster.Placement;

/// <summary>What a node tells the planner.</summary>
/// <param name="IsReady">Whether it can take and give cameras now.</param>
/// <param name="Running">Oldest first.</param>
[GenerateSerializer]
[Immutable]
[Alias("NodeReport")]
internal sealed record NodeReport(bool IsReady, int MaxCameras, string[] Configured, string[] Running);

/// <summary>A camera's way between two nodes, each given by its place in the list of reports.</summary>
/// <param name="From">Null when no node runs it.</param>
internal readonly record struct Move(string Camera, int? From, int To);

/// <summary>Works out the fewest moves after which every camera runs and the nodes are within one of even.</summary>
internal sealed class CameraBalancer
{
    private readonly Node[] _ready;
    private readonly string[] _unplaced;
    private readonly int _fairShare;

    public CameraBalancer(IReadOnlyList<NodeReport> reports)
    {
        _ready = [.. reports.Index().Where(report => report.Item.IsReady).Select(report => new Node(report.Index, report.Item))];
        HashSet<string> wanted = [.. _ready.SelectMany(node => node.Configured)];
        ConfigsDiffer = _ready.Any(node => node.Configured.Count != wanted.Count);
        _fairShare = (wanted.Count + _ready.Length - 1) / Math.Max(1, _ready.Length);

        // Cameras that the fewest nodes can take are placed first.
        _unplaced = [.. wanted.Except(reports.SelectMany(report => report.Running))
            .OrderBy(camera => _ready.Count(node => node.Configured.Contains(camera)))
            .ThenBy(camera => camera, StringComparer.Ordinal)];
    }

    public bool ConfigsDiffer { get; }

    /// <summary>After <see cref="Plan"/>, the number of cameras that no node had room for.</summary>
    public int WithoutRoom { get; private set; }

    /// <param name="awaitsConfig">
    /// Whether an edit is still on its way to some nodes. The first to have it then takes only its share of
    /// the new cameras, and nothing is evened out, since either would have to be undone.
    /// </param>
    public List<Move> Plan(bool awaitsConfig)
    {
        List<Move> moves = [];
        foreach (string camera in _unplaced)
        {
            Node? least = _ready.Where(node => node.CanTake(camera)).MinBy(node => node.Load);
            WithoutRoom += least is null ? 1 : 0;
            bool othersWillHaveIt = awaitsConfig && !_ready.All(node => node.Configured.Contains(camera));
            if (least is not null && (!othersWillHaveIt || least.Load < _fairShare))
            {
                least.Load++;
                moves.Add(new Move(camera, null, least.Index));
            }
        }

        while (!awaitsConfig && EvenOut() is { } move)
        {
            moves.Add(move);
        }

        return moves;
    }

    // The camera that came last goes first, so that those which have long run undisturbed stay so.
    private Move? EvenOut()
    {
        Node[] byLoad = [.. _ready.OrderBy(node => node.Load)];
        foreach (Node from in Enumerable.Reverse(byLoad))
        {
            foreach (Node to in byLoad.TakeWhile(node => node.Load + 1 < from.Load))
            {
                if (from.Movable.FindLast(to.CanTake) is { } camera)
                {
                    from.Movable.Remove(camera);
                    from.Load--;
                    to.Load++;
                    return new Move(camera, from.Index, to.Index);
                }
            }
        }

        return null;
    }

    private sealed class Node(int index, NodeReport report)
    {
        public int Index => index;

        public HashSet<string> Configured { get; } = [.. report.Configured];

        public List<string> Movable { get; } = [.. report.Running];

        public int Load { get; set; } = report.Running.Length;

        public bool CanTake(string camera) => Load < report.MaxCameras && Configured.Contains(camera);
    }
}
