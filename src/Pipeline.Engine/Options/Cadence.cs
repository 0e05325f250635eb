using System.Globalization;

namespace Pipeline.Engine.Options;

/// <summary>A detector's <c>every</c>: a number of frames, or <c>auto</c>, which leaves the choice to the worker.</summary>
/// <param name="Frames">The detector runs on processed frames 1, N + 1, 2N + 1 and so on. Null for <c>auto</c>.</param>
internal readonly record struct Cadence(int? Frames) : IFormattable
{
    public const string AutoName = "auto";

    public static Cadence Auto => default;

    public static implicit operator Cadence(int frames) => new(frames);

    /// <returns>Null unless the text is <c>auto</c> or a whole number, which may still be out of range.</returns>
    public static Cadence? Parse(string text) =>
        text.Trim().Equals(AutoName, StringComparison.OrdinalIgnoreCase) ? Auto
        : OptionText.Parse(text, typeof(int)) is int frames ? new Cadence(frames)
        : (Cadence?)null;

    public override string ToString() => Frames?.ToString(CultureInfo.InvariantCulture) ?? AutoName;

    public string ToString(string? format, IFormatProvider? formatProvider) => ToString();
}
