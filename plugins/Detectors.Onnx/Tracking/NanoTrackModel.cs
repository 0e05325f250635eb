using System.Collections.Concurrent;
using System.Drawing;
using Detectors.Onnx.Sessions;
using Microsoft.ML.OnnxRuntime;
using Pipeline.Abstractions;

namespace Detectors.Onnx.Tracking;

/// <summary>
/// NanoTrack v3, loaded once for all tracks. A backbone turns a crop into features, and a head compares the target's
/// features with those of a larger crop. Each call runs on its caller's thread, and any number may run at once.
/// </summary>
internal sealed class NanoTrackModel
{
    /// <summary>The sides of the two crops, in the network's pixels.</summary>
    public const int TemplateSide = 127, SearchSide = 255;

    // A replaced model is freed by the garbage collector, once its last track has ended.
    private static readonly Dictionary<string, (NanoTrackFiles Files, NanoTrackModel Model)> Loaded = [];

    private readonly InferenceSession _templateBackbone, _searchBackbone, _head;
    private readonly ConcurrentBag<NanoTrackBuffers> _idle = [];

    private NanoTrackModel(NanoTrackFiles files)
    {
        var backbone = SessionLoader.Read(files.Backbone.Path, threads: 1);
        _searchBackbone = backbone.Load();
        _head = SessionLoader.Read(files.Head.Path, threads: 1).Load();
        try
        {
            var declared = new Size(SearchSide, SearchSide);
            byte[] anySize = DeclaredSizes.Free(backbone.Content, _searchBackbone.InputNames[0], declared);
            _templateBackbone = (backbone with { Content = anySize }).Load();

            // A trial run finds a wrong model now, and not on a camera's first target.
            var blank = Frame.FromPacked(new byte[Frame.PackedLength(2, 2)], 2, 2, 0, TimeSpan.Zero);
            Search(blank, blank.Bounds, Describe(blank, blank.Bounds), new ScoreMap());
        }
        catch (Exception error) when (error is OnnxRuntimeException or ArgumentException or InvalidDataException)
        {
            throw new InputException(
                $"{files.Backbone.Path} and {files.Head.Path} are not the backbone and the head of NanoTrack v3. "
                + $"Run \"cfltrack models get nanotrack\" for the right files. {error.Message.Trim()}",
                error);
        }
    }

    /// <summary>The model in a folder. It is loaded again when its files have changed.</summary>
    /// <exception cref="InputException">A file or ONNX Runtime is missing, or the files are another model.</exception>
    public static NanoTrackModel In(string folder)
    {
        var files = NanoTrackFiles.In(folder);
        lock (Loaded)
        {
            if (!Loaded.TryGetValue(folder, out var entry) || entry.Files != files)
            {
                Loaded[folder] = entry = (files, new NanoTrackModel(files));
            }

            return entry.Model;
        }
    }

    /// <summary>The features of the target in <paramref name="box"/>.</summary>
    public float[] Describe(in Frame frame, Box box)
    {
        NanoTrackBuffers buffers = Rent();
        buffers.Crop.Draw(frame, SquareCrop.Around(box, 1), TemplateSide);
        buffers.Run(_templateBackbone, buffers.TemplateStep);
        float[] template = [.. buffers.Template];
        _idle.Add(buffers);
        return template;
    }

    /// <summary>Fills <paramref name="map"/> with what the network sees around <paramref name="box"/>.</summary>
    public void Search(in Frame frame, Box box, float[] template, ScoreMap map)
    {
        NanoTrackBuffers buffers = Rent();
        Box region = SquareCrop.Around(box, (float)SearchSide / TemplateSide);
        buffers.Crop.Draw(frame, region, SearchSide);
        template.CopyTo(buffers.Template, 0);
        buffers.Run(_searchBackbone, buffers.SearchStep);
        buffers.Run(_head, buffers.HeadStep);
        map.Read(buffers.Logits, buffers.Distances, region);
        _idle.Add(buffers);
    }

    private NanoTrackBuffers Rent() => _idle.TryTake(out NanoTrackBuffers? buffers) ? buffers : new NanoTrackBuffers();
}
