namespace Pipeline.Engine.Options;

/// <summary>Words that users write for a class whose name in the detector is spelt too differently to be guessed.</summary>
internal static class Synonyms
{
    private static readonly string[] PluralEndings = ["s", "es"];

    // COCO's name comes first, then VOC's where it differs.
    private static readonly string[][] Groups =
    [
        ["person", "people", "human", "pedestrian", "man", "men", "woman", "women", "child", "children"],
        ["car", "vehicle", "auto", "automobile"],
        ["truck", "lorry", "lorries", "van"],
        ["bicycle", "bike", "cycle", "cyclist"],
        ["motorcycle", "motorbike", "moped", "scooter"],
        ["airplane", "aeroplane", "plane", "aircraft"],
        ["boat", "ship"],
        ["cow", "cattle"],
        ["couch", "sofa"],
        ["tv", "tvmonitor", "television"],
        ["cell phone", "phone", "mobile"],
        ["mouse", "mice"],
        ["knife", "knives"],
    ];

    /// <summary>The word's singular, then the words that mean the same.</summary>
    public static IEnumerable<string> Of(string word)
    {
        string[] forms =
        [
            word,
            .. from ending in PluralEndings
               where word.EndsWith(ending, StringComparison.OrdinalIgnoreCase)
               select word[..^ending.Length],
        ];
        return forms.Concat(
            Groups.Where(group => group.Intersect(forms, StringComparer.OrdinalIgnoreCase).Any()).SelectMany(group => group));
    }
}
