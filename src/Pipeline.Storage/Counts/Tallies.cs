using System.Runtime.InteropServices;
using Pipeline.Abstractions;
using Pipeline.Engine.Visits;
using Pipeline.Storage.Names;

namespace Pipeline.Storage.Counts;

/// <summary>What some events add to the counts and heat maps.</summary>
internal sealed class Tallies
{
    private static readonly TallyKind[] HeatKinds = [TallyKind.QuarterHourHeat, TallyKind.DayHeat, TallyKind.MonthHeat];

    public Dictionary<TallyKey, int[]> Cells { get; } = [];

    public void Add(CameraEvent happened, VisitTrace? trace, string origin)
    {
        string camera = StoredName.Key(happened.Camera) ?? "";
        if (CountSeries.Types.Contains(happened.Type))
        {
            long time = happened.Time.ToUnixTimeMilliseconds();
            long day = Tally.Floor(time, Tally.DayMs);
            CellsOf(new(TallyKind.Counts, day, camera, CountSeries.Key(happened), origin))[(time - day) / Tally.QuarterHourMs]++;
        }

        // The trace of track_ended is the whole path, and repeats that of track_started.
        if (happened.Type == EventTypes.TrackEnded && trace is not null)
        {
            string name = StoredName.Folded(happened.Class) ?? "";
            foreach (var (cell, time) in HeatGrid.CellsAlong(trace))
            {
                foreach (TallyKind kind in HeatKinds)
                {
                    CellsOf(new(kind, Tally.Floor(time, Tally.PeriodMs(kind)), camera, name, origin))[cell]++;
                }
            }
        }
    }

    private int[] CellsOf(TallyKey key) =>
        CollectionsMarshal.GetValueRefOrAddDefault(Cells, key, out _) ??= Tally.NewCells(key.Kind);
}
