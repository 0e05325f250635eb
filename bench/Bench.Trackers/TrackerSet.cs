using Pipeline.Abstractions;
using Pipeline.Engine.Plugins;
using Pipeline.Engine.Video;
using Pipeline.Evaluation.DataSets;
using Pipeline.Evaluation.Runs;

namespace Bench.Trackers;

/// <summary>Our trackers, and the videos that they are measured on.</summary>
internal sealed class TrackerSet
{
    public TrackerSet(string plugins)
    {
        Plugins = plugins;
        var catalog = PluginCatalog.Load(plugins);
        NamedTracker Preset(string preset) =>
            new($"cflb-hog {preset}", catalog.Configure<TrackerFactory>("cflb-hog", [new("preset", preset)]));
        NamedTracker Plain(string name) => new(catalog.Configure<TrackerFactory>(name));
        Entrants = [Preset("accurate"), Plain("cflb-hog"), Preset("fast"), Plain("cflb"), Plain("mosse")];
    }

    public string Plugins { get; }

    public IReadOnlyList<NamedTracker> Entrants { get; }

    public static string Folder(string set) => Environment.GetEnvironmentVariable("CFLTRACK_DATA") is { Length: > 0 } data
        ? Path.Combine(data, set)
        : throw new InputException("CFLTRACK_DATA is not set. Point it at the folder that holds paper/, otb/ and mot/.");

    public static DataSet Load(string set) => DataSet.Load(Folder(set));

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
}
