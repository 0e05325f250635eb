using System.Text.RegularExpressions;
using Detectors.Onnx.Formats;
using Detectors.Onnx.Sessions;

namespace Detectors.Onnx.Classes;

/// <summary>Names a model's classes, in lower case: from the user's file, else from the model, else by custom.</summary>
internal static partial class ClassNames
{
    private static readonly string[] Coco =
    [
        "person", "bicycle", "car", "motorcycle", "airplane", "bus", "train", "truck", "boat", "traffic light", "fire hydrant",
        "stop sign", "parking meter", "bench", "bird", "cat", "dog", "horse", "sheep", "cow", "elephant", "bear", "zebra",
        "giraffe", "backpack", "umbrella", "handbag", "tie", "suitcase", "frisbee", "skis", "snowboard", "sports ball", "kite",
        "baseball bat", "baseball glove", "skateboard", "surfboard", "tennis racket", "bottle", "wine glass", "cup", "fork",
        "knife", "spoon", "bowl", "banana", "apple", "sandwich", "orange", "broccoli", "carrot", "hot dog", "pizza", "donut",
        "cake", "chair", "couch", "potted plant", "bed", "dining table", "toilet", "tv", "laptop", "mouse", "remote", "keyboard",
        "cell phone", "microwave", "oven", "toaster", "sink", "refrigerator", "book", "clock", "vase", "scissors", "teddy bear",
        "hair drier", "toothbrush",
    ];

    public static string[] Choose(string? file, ModelSignature model, OutputFormat format)
    {
        int? count = format.ClassCount;
        if (file is not null)
        {
            return ClassListFile.Read(file, count);
        }

        // Ultralytics stores Python's text of a dictionary or a list: {0: 'person', 1: "driver's cab"}.
        string[] stored =
        [
            .. QuotedName().Matches(model.Metadata.GetValueOrDefault("names", ""))
                .Select(match => match.Groups["name"].Value.ToLowerInvariant()),
        ];
        if (stored.Length > 0)
        {
            return stored.Length == (count ?? stored.Length) ? stored : throw model.Refuse(
                $"the model names {stored.Length} classes, but its output has {count}. Check \"format\", or set \"classNames\".");
        }

        return format is YunetFormat ? ["face"]
            : count == Coco.Length ? Coco
            : count is null ? throw model.Refuse("the model does not show what its classes are. Set \"classNames\".")
            : [.. Enumerable.Range(0, count.Value).Select(i => FormattableString.Invariant($"class{i}"))];
    }

    // A quoted key, as JSON has them, is matched so that it is passed over.
    [GeneratedRegex("""(?:"\d+"\s*:\s*)?(?:'(?<name>[^']*)'|"(?<name>[^"]*)")""")]
    private static partial Regex QuotedName();
}
