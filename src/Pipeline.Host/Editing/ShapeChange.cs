using System.ComponentModel.DataAnnotations;
using Pipeline.Abstractions;
using Pipeline.Engine.Rules;
using Pipeline.Host.Configuration;
using Pipeline.Web.Editing;

namespace Pipeline.Host.Editing;

/// <summary>A zone, line or mask that is added, moved or deleted.</summary>
/// <param name="Kind">"zone", "line" or "mask".</param>
/// <param name="Keys">The keys to set: all of a new shape, those that differ of a moved one, and none of a deleted one.</param>
internal sealed record ShapeChange(string Kind, string Name, bool IsNew, (string Key, ConfigNode Value)[] Keys)
{
    public string Section => $"{Kind}s";

    public bool IsDeleted => Keys.Length == 0;

    /// <summary>What an edit changes in these rules. A shape that is already as it asks is left out.</summary>
    /// <exception cref="InputException">A name or a shape is not valid.</exception>
    public static List<ShapeChange> Of(CameraEdit edit, RuleSettings rules) =>
    [
        .. Of("zone", edit.Zones, rules.Zones, area => new ZoneSettings { Points = area.Points }),
        .. Of("line", edit.Lines, rules.Lines, line => new LineSettings { From = line.From, To = line.To }),
        .. Of("mask", edit.Masks, rules.Masks, area => new MaskSettings { Points = area.Points }),
    ];

    private static List<ShapeChange> Of<TEdit, TShape>(
        string kind, Dictionary<string, TEdit?> edits, Dictionary<string, TShape> shapes, Func<TEdit, TShape> create)
        where TEdit : class
        where TShape : ClassFilteredSettings, IValidatableObject
    {
        var saved = new Dictionary<string, TShape>(shapes, StringComparer.OrdinalIgnoreCase);
        var named = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        List<ShapeChange> changes = [];
        foreach (var (name, edit) in edits)
        {
            TShape? before = saved.GetValueOrDefault(name);
            TShape? after = edit is null ? null : create(edit);
            string? problem = !named.Add(name) ? "it is named twice. Names ignore letter case."
                : after is null ? (before is null ? "there is none of this name to delete." : null)
                : (before is null ? ProblemWithName(name) : null) ?? after.Validate(new(after)).FirstOrDefault()?.ErrorMessage;
            if (problem is not null)
            {
                throw new InputException($"The {kind} \"{name}\": {problem}");
            }

            var keys = KeysOf(after).ExceptBy(KeysOf(before).Select(Identify), Identify).ToArray();
            if (after is null || keys.Length > 0)
            {
                changes.Add(new ShapeChange(kind, name, before is null, keys));
            }
        }

        return saved.Count + changes.Count(c => c.IsNew) - changes.Count(c => c.IsDeleted) > RuleSettings.MaxRulesOfAKind
            ? throw new InputException($"A camera can have at most {RuleSettings.MaxRulesOfAKind} {kind}s. Delete one first.")
            : changes;
    }

    private static string? ProblemWithName(string name) =>
        name.Length is 0 or > ConfigLimits.NameLength || name.Any(char.IsControl) || name != name.Trim()
            ? $"a name has 1 to {ConfigLimits.NameLength} printable characters, with no space at either end."
        : name.Contains(':', StringComparison.Ordinal) || name.Contains("${", StringComparison.Ordinal)
            ? "a name cannot contain a colon or ${."
        : null;

    private static (string Key, ConfigNode Value)[] KeysOf(ClassFilteredSettings? shape) => shape switch
    {
        AreaSettings area => [("points", ValueWriter.List(area.Points.Select(ValueWriter.Point)))],
        LineSettings line => [("from", ValueWriter.Point(line.From)), ("to", ValueWriter.Point(line.To))],
        _ => [],
    };

    private static (string, string) Identify((string Key, ConfigNode Value) entry) =>
        (entry.Key, new ValueWriter(isJson: true).Value(entry.Value, _ => null));
}
