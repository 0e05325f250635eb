using Pipeline.Cluster.Placement;

namespace Cluster.Tests.Parts;

public sealed class CameraBalancerTests
{
    private static readonly string[] Six = ["a", "b", "c", "d", "e", "f"];

    [Fact]
    public void From_any_start_all_cameras_run_within_one_of_even_after_the_fewest_moves()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 500; trial++)
        {
            int nodes = random.Next(1, 8);
            string[] cameras = [.. Enumerable.Range(0, random.Next(60)).Select(i => $"c{i}")];
            ILookup<int, string> at = cameras.ToLookup(_ => Math.Min(random.Next(-1, nodes), random.Next(nodes)));
            NodeReport[] before = [.. Enumerable.Range(0, nodes).Select(node => Node(cameras, [.. at[node]]))];

            List<Move> moves = new CameraBalancer(before).Plan(awaitsConfig: false);

            NodeReport[] after = Apply(before, moves);
            Assert.Equal(cameras.Order(), after.SelectMany(node => node.Running).Order());
            Assert.InRange(after.Max(node => node.Running.Length) - after.Min(node => node.Running.Length), 0, 1);
            Assert.Empty(new CameraBalancer(after).Plan(awaitsConfig: false));

            // The fullest nodes keep the remainder. All above a node's share has to go, and nothing else.
            int needed = before.Select(node => node.Running.Length).OrderDescending()
                .Select(
                    (load, rank) => Math.Max(0, load - cameras.Length / nodes - (rank < cameras.Length % nodes ? 1 : 0))).Sum();
            Assert.Equal(needed, moves.Count(move => move.From is not null));
        }
    }

    [Fact]
    public void A_node_that_is_not_ready_neither_gets_nor_gives_cameras() => Assert.Equal(
        [new Move("f", null, 2)],
        new CameraBalancer([Node(Six, Six[..5]) with { IsReady = false }, Node(Six) with { IsReady = false }, Node(Six)]).Plan(
            false));

    [Fact]
    public void No_node_gets_more_than_its_limit_and_the_rest_are_counted()
    {
        NodeReport[] nodes = [Node(Six) with { MaxCameras = 1 }, Node(Six) with { MaxCameras = 3 }];
        var spread = new CameraBalancer(nodes);

        Assert.Equal([1, 3], Apply(nodes, spread.Plan(awaitsConfig: false)).Select(node => node.Running.Length));
        Assert.Equal(2, spread.WithoutRoom);
    }

    [Fact]
    public void A_camera_goes_only_to_a_node_whose_config_has_it() =>
        Assert.Equal([new Move("a", 0, 1)], new CameraBalancer([Node(Six, Six), Node(["a"])]).Plan(awaitsConfig: false));

    [Fact]
    public void An_edit_that_reaches_one_node_first_moves_no_running_camera()
    {
        NodeReport[] nodes = [Node(Six, "a"), Node(Six[..2], "b")];
        var spread = new CameraBalancer(nodes);
        Assert.True(spread.ConfigsDiffer);
        nodes = Apply(nodes, spread.Plan(awaitsConfig: true));
        Assert.Equal(["a", "c", "d"], nodes[0].Running);

        spread = new CameraBalancer([nodes[0], nodes[1] with { Configured = Six }]);
        Assert.False(spread.ConfigsDiffer);
        Assert.Equal([new Move("e", null, 1), new Move("f", null, 1)], spread.Plan(awaitsConfig: false));
    }

    private static NodeReport Node(string[] configured, params string[] running) => new(true, int.MaxValue, configured, running);

    private static NodeReport[] Apply(NodeReport[] nodes, List<Move> moves) =>
    [
        .. nodes.Select((node, i) => node with
        {
            Running =
            [
                .. node.Running.Except(moves.Where(move => move.From == i).Select(move => move.Camera)),
                .. moves.Where(move => move.To == i).Select(move => move.Camera),
            ],
        }),
    ];
}
