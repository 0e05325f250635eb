using Pipeline.Abstractions;
using Pipeline.Engine.Plugins;
using Pipeline.Engine.Video;
using Pipeline.Evaluation.DataSets;
using Pipeline.Evaluation.Runs;

namespace Bench.Trackers;

/// <summary>Our trackers, and the videos that they are measured on.</summary>
internal sealed class TrackerSet(string plugins)
{
    private readonly PluginCatalog _catalog = PluginCatalog.Load(plugins);

    public static string Folder(string set) => Environment.GetEnvironmentVariable("CFLTRACK_DATA") is { Length: > 0 } data
        ? Path.Combine(data, set)
        : throw new InputException("CFLTRACK_DATA is not set. Point it at the folder that holds the data sets.");

    public static DataSet Load(string set) => DataSet.Load(Folder(set));

    public NamedTracker[] Named(params string[] names) =>
        [.. names.Select(name => new NamedTracker(_catalog.Configure<TrackerFactory>(name)))];

    public NamedTracker[] Filters() => [Preset("accurate"), .. Named("cflb-hog"), Preset("fast"), .. Named("cflb", "mosse")];

    /// <summary>With the model in the data folder, or else the fetched one. Without either there are none.</summary>
    public NamedTracker[] Networks()
    {
        string[] names = ["cflb-verified", "nanotrack"];
        KeyValuePair<string, string>[] model = Directory.Exists(Folder("models")) ? [new("model", Folder("models"))] : [];
        try
        {
            return [.. names.Select(name => new NamedTracker(_catalog.Configure<TrackerFactory>(name, model)))];
        }
        catch (InputException error)
        {
            Console.Error.WriteLine($"Leaving out {string.Join(" and ", names)}. {error.Message}");
            return [];
        }
    }

    /// <summary>Lends all of a video's frames to <paramref name="use"/>.</summary>
    public static T WithFrames<T>(VideoSource source, Func<IReadOnlyList<PooledFrame>, T> use)
    {
        List<PooledFrame> frames = [];
        try
        {
            using VideoReader video = VideoReader.Open(source, CancellationToken.None);
            while (video.Read() is { } frame)
            {
                frames.Add(frame);
            }

            return use(frames);
        }
        finally
        {
            frames.ForEach(frame => frame.Dispose());
        }
    }

    private NamedTracker Preset(string preset) =>
        new($"cflb-hog {preset}", _catalog.Configure<TrackerFactory>("cflb-hog", [new("preset", preset)]));
}
