using System.Globalization;
using Bench.Worker;
using Bench.Worker.Detection;

int[] numbers = [.. args.Skip(1).Select(text => int.Parse(text, CultureInfo.InvariantCulture))];
bool? held = args.FirstOrDefault() switch
{
    "capacity" => await Capacity.RunAsync(numbers),
    "clips" => await ClipCost.RunAsync(),
    "soak" => await Soak.RunAsync(TimeSpan.FromMinutes(numbers.FirstOrDefault(30))),
    "detection" or "accuracy" or "counting" or "disturbed" => await DetectionBenchmark.RunAsync(args[0], numbers),
    "month" => Month.Run(),
    "growth" => await Growth.RunAsync(),
    "history" => await History.RunAsync(numbers.FirstOrDefault(1_000_000)),
    _ => null,
};
Console.WriteLine(held switch
{
    true => "Every check held.",
    false => "A check FAILED.",
    null => """
        bench/worker detection          accuracy, counting and capacity in one table; it and the next three need data
        bench/worker accuracy           scores and model time with YOLOX-nano, and artifacts/accuracy-model-time.svg
        bench/worker counting [N ...]   line crossings that N cameras count while they share the model
        bench/worker disturbed          the scores on mirrored, reversed and thinned copies of the videos
        bench/worker capacity [N ...]   CPU, memory and dropped frames for N RTSP cameras; without N, finds the most that hold
        bench/worker clips              the CPU that clips add to an RTSP camera, worker and FFmpeg together
        bench/worker soak [MINUTES]     8 cameras under random faults and tracker swaps, for 30 minutes
        bench/worker month              30 days of timestamps through tracking and rules, accelerated
        bench/worker growth             time and memory at ten times the video, the tracks and the stored events
        bench/worker history [EVENTS]   the upgrade of a million stored events, then visits, counts and searches over HTTP
        """,
});
return held switch { true => 0, false => 1, null => 2 };
