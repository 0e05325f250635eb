using System.Drawing;
using Pipeline.Abstractions;
using Pipeline.Engine.Batch;
using Pipeline.Numerics;

namespace Pipeline.Engine.Training;

/// <summary>What a new filter finds in whole training pictures, and the threshold that follows from it.</summary>
/// <param name="Hits">The PSR at each labelled point; 0 where there was no peak.</param>
/// <param name="Others">The PSR of the strongest peaks elsewhere.</param>
internal sealed record Calibration(int Pictures, float MinSidelobe, IReadOnlyList<float> Hits, IReadOnlyList<float> Others)
{
    private const int MaxPictures = 100, OthersPerPicture = 20;

    /// <summary>What the best of a few thousand chance peaks reaches, even if the training pictures showed none.</summary>
    private const float ChancePsr = 4.5f;

    /// <summary>Below this, any picture is full of detections.</summary>
    private const float LeastPsr = 3;

    /// <summary>
    /// A filter answers to its own examples better than to new ones, so the threshold stays near the false peaks.
    /// </summary>
    private const float Headroom = 1.5f;

    /// <summary>In the gap that leaves the fewest misses and false alarms together.</summary>
    public float MinPsr
    {
        get
        {
            float weakest = Hits.Where(psr => psr > 0).Order().DefaultIfEmpty(ChancePsr)
                .MinBy(limit => Hits.Count(psr => psr < limit) + Others.Count(psr => psr >= limit));
            float below = Others.Where(psr => psr < weakest).Append(MathF.Min(ChancePsr, weakest)).Max();
            return MathF.Floor(10 * Math.Clamp(MathF.Min(MathF.Sqrt(below * weakest), Headroom * below), LeastPsr, 1000)) / 10;
        }
    }

    public static Calibration Run(LabeledPictures labels, ValueMap filter, PatternLayout layout, RunContext context)
    {
        var search = new PatternSearch(filter, layout.ContrastRadius);
        int count = Math.Min(MaxPictures, labels.Pictures.Count);
        List<PatternMatch> hits = [], others = [];
        for (int i = 0; i < count; i++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            context.Progress("choosing the threshold", (double)i / count);
            LabeledPicture picture = labels.Pictures[(int)((long)i * labels.Pictures.Count / count)];
            var matches = search.Find(labels.Read(picture), new SizeF(1, 1) / layout.Scale, minValue: 0);
            hits.AddRange(picture.Points.Select(point => matches.FirstOrDefault(match => IsAt(match, point))));
            others.AddRange(matches.Where(match => !picture.Points.Any(point => IsAt(match, point)))
                .OrderByDescending(match => match.Height).Take(OthersPerPicture));
        }

        // The usual sidelobe around the pattern is the floor for all.
        float[] sidelobes = [.. (hits.Exists(hit => hit.Sidelobe > 0) ? hits : others)
            .Select(match => match.Sidelobe).Where(sidelobe => sidelobe > 0).DefaultIfEmpty(1).Order()];
        float floor = MathF.Max(sidelobes[sidelobes.Length / 2], 1e-12f);
        return new Calibration(
            count, floor, [.. hits.Select(hit => hit.Psr(floor))], [.. others.Select(other => other.Psr(floor))]);

        bool IsAt(PatternMatch match, LabeledPoint point) =>
            MathF.Abs(match.X - point.At.X) < layout.Size.Width / 4 && MathF.Abs(match.Y - point.At.Y) < layout.Size.Height / 4;
    }
}
