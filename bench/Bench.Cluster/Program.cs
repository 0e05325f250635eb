using System.Globalization;
using Bench.Cluster;

if (args is ["node", var redis, var port, var list])
{
    await StandInNode.RunAsync(redis, int.Parse(port, CultureInfo.InvariantCulture), list);
    return 0;
}

int[] numbers = [.. args.Select(text => int.TryParse(text, CultureInfo.InvariantCulture, out int number) ? number : 0)];
int cameras = numbers.FirstOrDefault(1000);
int nodes = numbers.Skip(1).FirstOrDefault(4);
if (numbers.Length > 2 || nodes < 2 || cameras <= nodes || cameras > 4096)
{
    Console.Error.WriteLine(
        "bench/cluster [CAMERAS [NODES]]   1000 cameras on 4 nodes unless given; at most 4096, on 2 nodes or more");
    return 2;
}

using var failover = new Failover(cameras);
try
{
    await failover.RunAsync(nodes);
    return 0;
}
catch (Exception e)
{
    Console.Error.WriteLine($"{e.Message}\n{failover.Logs}");
    return 1;
}
