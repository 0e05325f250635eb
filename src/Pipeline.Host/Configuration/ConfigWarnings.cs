using System.Reflection;
using Pipeline.Abstractions;
using Pipeline.Cluster.Connections;
using Pipeline.Engine.Options;
using Pipeline.Engine.Rules;

namespace Pipeline.Host.Configuration;

/// <summary>Finds what is valid, and so must keep starting, but is unlikely to be meant.</summary>
internal static class ConfigWarnings
{
    // The class of a box that is drawn in the console or given under targets.
    private const string TargetClass = "target";

    public static IEnumerable<OptionProblem> Of(WorkerSection section) =>
        section.Cameras!.SelectMany(camera => OfRules($"cameras:{camera.Key}", camera.Value)).Concat(Of(section.Cluster));

    /// <summary>Gives a value of this node's own to each option that nodes cannot share.</summary>
    /// <returns>A warning for each.</returns>
    public static List<OptionProblem> SeparateNodes(WorkerSection section, ConfigText text)
    {
        List<OptionProblem> warnings = [];
        if (section.Cluster is not { } cluster)
        {
            return warnings;
        }

        foreach (var (id, sink) in section.Sinks)
        {
            foreach (OptionInfo option in OptionInfo.Of(sink.Factory.OptionsType))
            {
                string path = $"sinks:{id}:{option.Key}";
                if (option.Property.IsDefined(typeof(UniquePerNodeAttribute)) && text.IsLiteral(path)
                    && option.Property.GetValue(sink.Options) is string shared)
                {
                    string suffix = $"-{cluster.Address}-{cluster.Port}";
                    option.Property.SetValue(sink.Options, shared + suffix);
                    warnings.Add(new(path, $"each node of a cluster needs its own, so this node adds \"{suffix}\" to it. "
                        + "Remove it, or take it from a variable that differs between nodes, as in ${NODE_NAME}."));
                }
            }
        }

        return warnings;
    }

    private static IEnumerable<OptionProblem> Of(ClusterSettings? cluster) =>
        cluster is { TrustedNetwork: false } && cluster.IsOpen()
            ? [new("cluster", $"anyone who reaches {cluster.Endpoint()} can watch and control every camera, with no token. "
                + "Set cluster.tls, or cluster.trustedNetwork: true if only the nodes can reach that port.")]
            : [];

    // A class that the detector does not know at all is an error.
    private static IEnumerable<OptionProblem> OfRules(string path, CameraSection camera)
    {
        string[]? followed = camera.Detector?.Classes;
        IEnumerable<(string Key, ClassFilteredSettings Settings)> rules =
        [
            .. camera.Zones.Select(zone => ($"zones:{zone.Key}", zone.Value)),
            .. camera.Lines.Select(line => ($"lines:{line.Key}", line.Value)),
            .. camera.Masks.Select(mask => ($"masks:{mask.Key}", mask.Value)),
        ];
        string cause = followed is null
            ? $"the camera has no detector. Add one, or write \"{TargetClass}\" for the boxes that it is given."
            : $"detector.classes lets only {string.Join(", ", followed)} through. Add it there, or remove it here.";
        return
            from rule in rules
            where followed is not []
            from missing in rule.Settings.Classes.Except([TargetClass, .. followed ?? []], StringComparer.OrdinalIgnoreCase)
            select new OptionProblem($"{path}:{rule.Key}:classes", $"\"{missing}\" is never reported, because {cause}");
    }
}
