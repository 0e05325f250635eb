namespace Pipeline.Engine.Imaging.Jpeg;

internal readonly record struct Code(uint Bits, int Length);

/// <summary>The example codes for luma of T.81, annex K.3. They serve chroma too, at a cost of a few percent in size.</summary>
internal sealed class HuffmanTable
{
    private static readonly byte[] CommonRuns = Convert.FromHexString(
        "01020300041105122131410613516107227114328191A1082342B1C11552D1F02433627282");

    private readonly Code[] _codes = new Code[256];

    /// <param name="counts">How many symbols have codes of 1, 2 and up to 16 bits.</param>
    /// <param name="symbols">From the shortest code to the longest.</param>
    private HuffmanTable(byte[] counts, IEnumerable<int> symbols)
    {
        Definition = [.. counts, .. symbols.Select(symbol => (byte)symbol)];
        uint bits = 0;
        int next = counts.Length;
        for (int length = 1; length <= counts.Length; length++, bits <<= 1)
        {
            for (int i = 0; i < counts[length - 1]; i++)
            {
                _codes[Definition[next++]] = new Code(bits++, length);
            }
        }
    }

    public static HuffmanTable Dc { get; } = new([0, 1, 5, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0], Enumerable.Range(0, 12));

    public static HuffmanTable Ac { get; } = new(
        [0, 2, 1, 3, 3, 2, 4, 3, 5, 5, 4, 4, 0, 0, 1, 125],
        CommonRuns.Select(symbol => (int)symbol).Union(Enumerable.Range(0, 256).Where(symbol => symbol % 16 is >= 1 and <= 10)));

    /// <summary>The table as a file states it.</summary>
    public byte[] Definition { get; }

    public Code this[int symbol] => _codes[symbol];
}
