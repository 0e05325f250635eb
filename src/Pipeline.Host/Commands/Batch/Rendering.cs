using Pipeline.Abstractions;
using Pipeline.Engine.Batch;
using Pipeline.Engine.Imaging;
using Pipeline.Engine.Tracking;
using Pipeline.Engine.Video;

namespace Pipeline.Host.Commands.Batch;

/// <summary>The video that <c>--render</c> asks for.</summary>
internal sealed class Rendering(string path, CancellationToken cancellation) : IDisposable
{
    private const double DefaultFps = 25;

    private readonly List<Mark> _marks = [];
    private VideoWriter? _writer;

    public OutputFile File { get; } = new(path);

    public void Add(in Frame frame, IReadOnlyList<TrackSnapshot> tracks, double? fps)
    {
        // Labels name the class only when the frame has more than one.
        bool showClass = tracks.Any(track => track.Class != tracks[0].Class);
        _marks.Clear();
        _marks.AddRange(tracks.Select(track => Mark.Of(track, showClass)));
        using var canvas = new Canvas(frame);
        Overlay.Draw(canvas, _marks);
        try
        {
            _writer ??= new VideoWriter(File.WorkingPath, frame.Width, frame.Height, fps ?? DefaultFps, cancellation);
            _writer.Write(canvas.Frame);
        }
        catch (InputException error)
        {
            throw UnderFinalName(error);
        }
    }

    public void Finish()
    {
        try
        {
            _writer?.Finish();
        }
        catch (InputException error)
        {
            throw UnderFinalName(error);
        }
    }

    /// <summary>Ends the video early. Ctrl-C reaches FFmpeg too, which then closes the file by itself.</summary>
    public void Stop() => _writer?.Dispose();

    public void Dispose()
    {
        Stop();
        File.Dispose();
    }

    private InputException UnderFinalName(InputException error) =>
        new(error.Message.Replace(File.WorkingPath, path, StringComparison.Ordinal), error);
}
