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
            new Robustness(new TrackerSet(plugins).Filters()).Run("wild", "otb", "paper", "mot");
            return 0;
        case ["baselines", var plugins, ..]:
            string[] names = ["cflb", "mosse", "kmosse", "mil", "struck", "oab", "semiboost", "frag"];
            new Robustness(new TrackerSet(plugins).Named(names)).Run("paper");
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
