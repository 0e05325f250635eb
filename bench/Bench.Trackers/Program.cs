using Bench.Trackers;
using Pipeline.Abstractions;

try
{
    switch (args)
    {
        case ["compare" or "ours", var plugins, var plot]:
            new Comparison(new TrackerSet(plugins)).Run(withOpenCv: args[0] == "compare", plot);
            return 0;
        case ["robustness", var plugins, ..]:
            Robustness.Run(new TrackerSet(plugins));
            return 0;
        case [Comparison.SpeedsCommand, var plugins]:
            new Comparison(new TrackerSet(plugins)).PrintSpeeds();
            return 0;
        default:
            Console.Error.WriteLine("Run this through bench/trackers.");
            return 2;
    }
}
catch (InputException error)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}
