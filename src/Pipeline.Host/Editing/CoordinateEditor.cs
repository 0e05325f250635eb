using System.Globalization;
using Pipeline.Host.Configuration;

namespace Pipeline.Host.Editing;

/// <summary>
/// Moves a point or a list of corners number by number, so that the list keeps its style and each corner its comment.
/// </summary>
internal sealed class CoordinateEditor(TreeEditor tree, ConfigText config)
{
    public void Set(string[] path, ConfigNode wanted)
    {
        if (Numbers(tree.Find(path)!.Node).SequenceEqual(Numbers(wanted)))
        {
            return;
        }

        if (tree.Own(path) is { Alias: null, Node.IsList: true } list && wanted.Children[0].Node.IsList)
        {
            AddOrRemoveCorners(path, list.Node, wanted);
        }

        tree.Apply([.. Rewrite(tree.Find(path)!, wanted)]);
    }

    /// <summary>
    /// The places in the longer list that are left over when the shorter is paired with its nearest corners, in order.
    /// </summary>
    private static List<int> Unpaired(double[][] longer, double[][] shorter)
    {
        // cost[i, j] is the least distance of pairing all of shorter[j..] within longer[i..].
        double[,] cost = new double[longer.Length + 1, shorter.Length + 1];
        for (int i = longer.Length; i >= 0; i--)
        {
            for (int j = 0; j < shorter.Length; j++)
            {
                cost[i, j] = i == longer.Length
                    ? double.PositiveInfinity
                    : Math.Min(cost[i + 1, j], cost[i + 1, j + 1] + longer[i].Zip(shorter[j], (a, b) => Math.Abs(a - b)).Sum());
            }
        }

        List<int> unpaired = [];
        for (int i = 0; i < longer.Length; i++)
        {
            int j = i - unpaired.Count;
            if (j == shorter.Length || cost[i + 1, j] <= cost[i, j])
            {
                unpaired.Add(i);
            }
        }

        return unpaired;
    }

    private static void RefuseVariables(ConfigNode node)
    {
        if (node.Value?.Contains("${", StringComparison.Ordinal) == true)
        {
            throw Refusals.Manual("A corner that this change moves or removes takes its place from an environment variable.");
        }

        foreach (ConfigEntry child in node.Children)
        {
            RefuseVariables(child.Node);
        }
    }

    private void AddOrRemoveCorners(string[] path, ConfigNode written, ConfigNode wanted)
    {
        double[][] before = [.. written.Children.Select(corner => Numbers(corner.Node).ToArray())];
        double[][] after = [.. wanted.Children.Select(corner => Numbers(corner.Node).ToArray())];
        foreach (int added in after.Length > before.Length ? Unpaired(after, before) : [])
        {
            tree.Apply(tree.Layout.Insert(tree.Find(path)!.Node, added, tree.Write(wanted.Children[added].Node)));
        }

        foreach (int removed in before.Length > after.Length ? Unpaired(before, after).OrderDescending().ToList() : [])
        {
            ConfigEntry list = tree.Find(path)!;
            RefuseVariables(list.Node.Children[removed].Node);
            tree.Apply(tree.Layout.Remove(list, list.Node.Children[removed]));
        }
    }

    private IEnumerable<Splice> Rewrite(ConfigEntry entry, ConfigNode wanted)
    {
        if (Numbers(entry.Node).SequenceEqual(Numbers(wanted)))
        {
            return [];
        }

        if (entry is { Alias: null, Node.IsList: true } && entry.Node.Children.Count == wanted.Children.Count)
        {
            return entry.Node.Children.Zip(wanted.Children).SelectMany(pair => Rewrite(pair.First, pair.Second.Node));
        }

        RefuseVariables(entry.Node);
        return [Layout.Replace(entry, tree.Write(wanted))];
    }

    // The loader also takes "0.1, 0.5" for a point.
    private IEnumerable<double> Numbers(ConfigNode node) => node.Children.Count > 0
        ? node.Children.SelectMany(child => Numbers(child.Node))
        : config.Expand("", node.Value ?? "").Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Select(number => double.Parse(number, NumberStyles.Float, CultureInfo.InvariantCulture));
}
