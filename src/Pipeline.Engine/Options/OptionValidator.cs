using System.ComponentModel.DataAnnotations;
using System.Text.RegularExpressions;

namespace Pipeline.Engine.Options;

/// <summary>Checks a filled options object against its annotations, in the words of the config file.</summary>
internal static partial class OptionValidator
{
    /// <summary>The problems, with paths relative to <paramref name="options"/>.</summary>
    public static List<OptionProblem> Validate(object options)
    {
        List<OptionProblem> problems =
            [.. OptionInfo.Of(options.GetType()).SelectMany(option => CheckAnnotations(options, option))];
        if (problems.Count == 0 && options is IValidatableObject whole)
        {
            problems.AddRange(whole.Validate(new ValidationContext(options)).OfType<ValidationResult>().Select(result =>
                new OptionProblem(
                    OptionInfo.KeyFor(result.MemberNames.FirstOrDefault() ?? ""), result.ErrorMessage ?? "is not valid.")));
        }

        return problems;
    }

    private static IEnumerable<OptionProblem> CheckAnnotations(object options, OptionInfo option)
    {
        object? value = option.Property.GetValue(options);
        var context = new ValidationContext(options) { MemberName = option.Property.Name, DisplayName = option.Key };
        foreach (var rule in option.Property.GetCustomAttributes(inherit: true).OfType<ValidationAttribute>())
        {
            string? message = rule switch
            {
                RangeAttribute range when value is Cadence cadence =>
                    cadence.Frames is { } frames ? CheckRange(range, frames) : null,
                RangeAttribute range when value is IConvertible and not string => CheckRange(range, value),
                RequiredAttribute { ErrorMessage: null } =>
                    rule.IsValid(value) ? null : $"is missing. {option.Description}".TrimEnd(),
                _ => rule.GetValidationResult(value, context)?.ErrorMessage is { } text ? FieldPrefix().Replace(text, "") : null,
            };
            if (message is not null)
            {
                yield return new OptionProblem(option.Key, message);
            }
        }
    }

    // RangeAttribute itself rounds the value when its limits are written as whole numbers, and so lets 1.4 pass for 0 to 1.
    private static string? CheckRange(RangeAttribute range, object value)
    {
        double number = AsWritten(value), least = AsWritten(range.Minimum), most = AsWritten(range.Maximum);
        if ((range.MinimumIsExclusive ? number > least : number >= least)
            && (range.MaximumIsExclusive ? number < most : number <= most))
        {
            return null;
        }

        return $"must be {Describe(range)}, not {OptionText.Format(value)}.";
    }

    /// <summary>The allowed values, such as "from 1 to 64".</summary>
    public static string Describe(RangeAttribute range)
    {
        string least = OptionText.Format(range.Minimum), most = OptionText.Format(range.Maximum);
        string lower = range.MinimumIsExclusive ? $"above {least}" : $"at least {least}";
        return AsWritten(range.Maximum) >= int.MaxValue ? lower
            : range.MinimumIsExclusive || range.MaximumIsExclusive
                ? $"{lower} and {(range.MaximumIsExclusive ? "below" : "at most")} {most}"
            : $"from {least} to {most}";
    }

    // Through text, so that the float 0.1 equals the limit 0.1.
    private static double AsWritten(object number) =>
        double.Parse(OptionText.Format(number), System.Globalization.CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^The (field \w+|\w+ field) ")]
    private static partial Regex FieldPrefix();
}
