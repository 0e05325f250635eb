using Pipeline.Storage.Delivery;

namespace Events.Tests.Journal;

public sealed class CameraRosterTests
{
    private readonly CameraRoster _roster = new();

    [Fact]
    public void Starting_and_stopping_a_camera_costs_no_more_among_many()
    {
        long CostAmong(int count)
        {
            _roster.Replace([.. Enumerable.Range(0, count).Select(i => new CameraOutline($"camera{i}", ["door"], []))]);
            long before = GC.GetAllocatedBytesForCurrentThread();
            _roster.Put(new("gate", ["door"], []));
            _roster.Note(Numbered.Event(1) with { Type = EventTypes.CameraUp });
            _roster.Remove("gate");
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        CostAmong(1000);
        Assert.InRange(CostAmong(1000), 1, 2 * CostAmong(1));
    }

    [Fact]
    public void A_camera_whose_detector_is_down_is_not_up_so_its_zones_do_not_read_as_clear()
    {
        _roster.Put(new("gate", ["door"], []));

        IEnumerable<bool?> states =
            ((string[])[EventTypes.CameraUp, EventTypes.DetectorDown, EventTypes.DetectorUp]).Select(type =>
        {
            _roster.Note(Numbered.Event(1) with { Type = type });
            return _roster.Current[0].IsUp;
        });

        Assert.Equal([true, false, true], states);
    }

    [Fact]
    public void The_list_and_the_outlines_stay_the_same_objects_unless_they_change()
    {
        _roster.Replace([new("gate", ["door"], []), new("yard", [], [])]);
        IReadOnlyList<CameraOutline> before = _roster.Current;

        _roster.Put(new("gate", ["door"], []));
        _roster.Note(Numbered.Event(1) with { Type = EventTypes.ZoneEntered, Zone = "door", Occupancy = 2 });
        Assert.Same(before, _roster.Current);
        Assert.Equal(2, before[0].Occupancy["door"]);

        _roster.Note(Numbered.Event(2) with { Type = EventTypes.CameraUp, Epoch = 7 });
        Assert.Equal((true, 0), (_roster.Current[0].IsUp, _roster.Current[0].Occupancy.Count));
        Assert.Same(before[1], _roster.Current[1]);
    }
}
