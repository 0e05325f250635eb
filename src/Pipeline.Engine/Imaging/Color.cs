namespace Pipeline.Engine.Imaging;

/// <summary>A colour as BT.601 YUV in video range. A canvas converts it to its own matrix.</summary>
internal readonly record struct Color(byte Y, byte U, byte V)
{
    // All light enough to carry dark text.
    private static readonly Color[] Palette =
    [
        FromRgb(0xFF, 0x8A, 0x80), FromRgb(0x3D, 0xF5, 0x8C), FromRgb(0xFF, 0xD5, 0x2E), FromRgb(0x4F, 0xD2, 0xFF),
        FromRgb(0xFF, 0x8C, 0xE6), FromRgb(0xFF, 0xA2, 0x3E), FromRgb(0xB9, 0xA5, 0xFF), FromRgb(0xC8, 0xF5, 0x42),
    ];

    public static Color Ink { get; } = FromRgb(0x10, 0x10, 0x10);

    public static Color White { get; } = FromRgb(0xFF, 0xFF, 0xFF);

    public static Color Of(long id) => Palette[(ulong)id % (ulong)Palette.Length];

    public static Color FromRgb(int red, int green, int blue) => new(
        (byte)(16 + ((66 * red + 129 * green + 25 * blue + 128) >> 8)),
        (byte)(128 + ((-38 * red - 74 * green + 112 * blue + 128) >> 8)),
        (byte)(128 + ((112 * red - 94 * green - 18 * blue + 128) >> 8)));
}
