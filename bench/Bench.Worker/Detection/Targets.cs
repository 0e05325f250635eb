namespace Bench.Worker.Detection;

/// <summary>The figures that detection is held to, as one table.</summary>
internal sealed class Targets
{
    private readonly List<string> _rows = ["| Figure | Measured | Required | Holds |", "|---|--:|--:|---|"];

    public bool AllHold { get; private set; } = true;

    public void Add(string figure, string measured, string required, bool holds)
    {
        _rows.Add($"| {figure} | {measured} | {required} | {(holds ? "yes" : "NO")} |");
        AllHold &= holds;
    }

    public override string ToString() => string.Join('\n', _rows);
}
