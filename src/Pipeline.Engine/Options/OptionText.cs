using System.Collections;
using System.Globalization;

namespace Pipeline.Engine.Options;

/// <summary>Single option values to and from the text that users write, alike in every locale.</summary>
internal static class OptionText
{
    public static bool IsScalar(Type type) =>
        type.IsPrimitive || type.IsEnum || type == typeof(string) || type == typeof(decimal) || type == typeof(Uri)
        || type == typeof(Cadence);

    public static bool IsFraction(Type type) => type == typeof(double) || type == typeof(float) || type == typeof(decimal);

    /// <summary>The value, or null when <paramref name="text"/> is not one of this type.</summary>
    public static object? Parse(string text, Type type)
    {
        if (type == typeof(string))
        {
            return text;
        }

        text = text.Trim();
        return type == typeof(bool) ? ParseSwitch(text)
            : type == typeof(Uri) ? (Uri.TryCreate(text, UriKind.Absolute, out Uri? url) ? url : null)
            : type == typeof(Cadence) ? Cadence.Parse(text)
            : type.IsEnum ? ParseChoice(text, type)
            : ParseNumber(text, type);
    }

    /// <summary>What a value of this type looks like, to complete "expected ...".</summary>
    public static string Expectation(Type type) =>
        type == typeof(string) ? "text"
        : type == typeof(bool) ? "true or false"
        : type == typeof(Uri) ? "a URL"
        : type == typeof(Cadence) ? "auto or a whole number"
        : type.IsEnum ? $"one of {string.Join(", ", Choices(type))}"
        : IsFraction(type) ? "a number such as 0.5"
        : "a whole number";

    public static IEnumerable<string> Choices(Type enumType) => Enum.GetNames(enumType).Select(OptionInfo.KeyFor);

    public static string Format(object? value) => value switch
    {
        null => "",
        string text => text,
        bool or Enum => OptionInfo.KeyFor(value.ToString()!),
        IFormattable number => number.ToString(null, CultureInfo.InvariantCulture),
        IEnumerable items => string.Join(",", items.Cast<object>().Select(Format)),
        _ => "",
    };

    private static bool? ParseSwitch(string text) => text.ToUpperInvariant() switch
    {
        "TRUE" or "YES" or "ON" => true,
        "FALSE" or "NO" or "OFF" => false,
        _ => null,
    };

    private static object? ParseChoice(string text, Type type)
    {
        string joined = text.Replace("-", "", StringComparison.Ordinal).Replace("_", "", StringComparison.Ordinal);
        string? name = Array.Find(Enum.GetNames(type), n => n.Equals(joined, StringComparison.OrdinalIgnoreCase));
        return name is null ? null : Enum.Parse(type, name);
    }

    private static object? ParseNumber(string text, Type type)
    {
        // No thousands separators: "1,5" must never be read as 15.
        const NumberStyles Style = NumberStyles.Float;
        try
        {
            if (!IsFraction(type))
            {
                return decimal.TryParse(text, Style, CultureInfo.InvariantCulture, out decimal whole) && decimal.IsInteger(whole)
                    ? Convert.ChangeType(whole, type, CultureInfo.InvariantCulture)
                    : null;
            }

            return double.TryParse(text, Style, CultureInfo.InvariantCulture, out double number) && float.IsFinite((float)number)
                ? Convert.ChangeType(number, type, CultureInfo.InvariantCulture)
                : null;
        }
        catch (Exception e) when (e is OverflowException or InvalidCastException)
        {
            return null;
        }
    }
}
