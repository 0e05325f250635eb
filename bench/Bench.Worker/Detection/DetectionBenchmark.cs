using Pipeline.Testing;

namespace Bench.Worker.Detection;

/// <summary>Everything that detection with a real model is held to.</summary>
internal static class DetectionBenchmark
{
    public static async Task<bool> RunAsync(string part, int[] cameras)
    {
        if (string.IsNullOrEmpty(Environment.GetEnvironmentVariable("CFLTRACK_DATA")))
        {
            Console.Error.WriteLine("Set CFLTRACK_DATA to the folder of public data sets. docs/development.md lists them.");
            return false;
        }

        var targets = new Targets();
        if (part == "disturbed")
        {
            DisturbedCopies.Run();
            return true;
        }

        if (part is "detection" or "accuracy")
        {
            new AccuracyTable(targets).Run(Path.Combine(Checkout.Root, "artifacts", "accuracy-model-time.svg"));
        }

        if (part is "detection" or "counting")
        {
            await LineCounting.RunAsync(cameras.Length > 0 ? cameras : [8, LineCounting.Required, 48], targets);
        }

        if (part == "detection")
        {
            double cost = await Capacity.CostOverFfmpegAsync();
            targets.Add("CPU with `motion` on 32 cameras, over FFmpeg's alone", $"{cost:0.00}", "at most 1.7", cost <= 1.7);
        }

        Console.WriteLine($"\n{targets}");
        return targets.AllHold;
    }
}
