using Pipeline.Abstractions;
using Pipeline.Engine.Batch;
using Pipeline.Engine.Tracking;
using Pipeline.Engine.Video;
using Pipeline.Host.Worker;

namespace Pipeline.Host.Commands.Batch;

/// <summary>Writes one frame's rows. A picture that could not be read has no tracks.</summary>
internal delegate void RowFormat(TextWriter output, long frameIndex, IReadOnlyList<TrackSnapshot> tracks);

/// <summary>
/// One pass over a video for <c>track</c> or <c>analyze</c>. Rows are written as they come, and nothing is kept per frame.
/// </summary>
internal sealed class VideoJob(VideoSource source, string? rowsPath, string? renderPath)
{
    private readonly bool _flushEachFrame = rowsPath is null || source.IsLive;
    private long _frames;

    public int Run(Func<FileTracker> createTracker, RowFormat format, CancellationToken cancellation)
    {
        using FileTracker tracker = createTracker();
        using VideoReader video = VideoReader.Open(source, cancellation);
        using OutputFile? rows = rowsPath is null ? null : new OutputFile(rowsPath);
        using Rendering? rendering = renderPath is null ? null : new Rendering(renderPath, cancellation);
        try
        {
            using (var output = new StreamWriter(rows?.Open() ?? StandardOutput.Open()) { NewLine = "\n" })
            {
                Terminal.Run(context => Follow(video, tracker, rendering, output, format, context), rows is null, cancellation);
            }

            rendering?.Finish();
            rendering?.File.Commit();
            rows?.Commit();
            return ExitCode.Done;
        }
        catch (IOException error) when (StandardOutput.IsClosedPipe(error))
        {
            KeepPartial(rows, rendering);
            return ExitCode.Done;
        }
        catch (Exception error) when (error is OperationCanceledException || WasInterrupted(error, cancellation))
        {
            KeepPartial(rows, rendering);
            return ExitCode.Interrupted;
        }
        catch (InputException) when (source.IsLive)
        {
            // Live video cannot be read again, so the rows so far are kept.
            KeepPartial(rows, rendering);
            throw;
        }
    }

    // On Ctrl-C, the FFmpeg that renders may be seen to fail a moment before this program hears the signal.
    private bool WasInterrupted(Exception error, CancellationToken cancellation) =>
        error is InputException && renderPath is not null && cancellation.WaitHandle.WaitOne(TimeSpan.FromMilliseconds(200));

    private void Follow(
        VideoReader video, FileTracker tracker, Rendering? rendering, TextWriter output, RowFormat format, RunContext context)
    {
        string name = source.IsLive ? source.ToString() : Path.GetFileName(Path.TrimEndingDirectorySeparator(source.LocalPath));
        while (video.Read() is { } next)
        {
            using PooledFrame frame = next;
            IReadOnlyList<TrackSnapshot> tracks = tracker.Process(frame);
            WriteUnreadable(before: frame.Frame.Index);
            format(output, _frames++, tracks);
            if (_flushEachFrame)
            {
                output.Flush();
            }

            rendering?.Add(frame.Frame, tracks, video.FrameRate);
            context.Progress(name, video.ExpectedFrames is > 0 and long expected ? (double)_frames / expected : null);
        }

        WriteUnreadable(before: source.Kind == SourceKind.Pictures ? video.ExpectedFrames ?? 0 : 0);
        video.Warnings.ToList().ForEach(context.Warn);

        void WriteUnreadable(long before)
        {
            while (_frames < before)
            {
                format(output, _frames++, []);
            }
        }
    }

    private void KeepPartial(OutputFile? rows, Rendering? rendering)
    {
        rendering?.Stop();
        OutputFile[] files = [.. new[] { rows, rendering?.File }.OfType<OutputFile>()];
        if (_frames > 0 && files.Length > 0)
        {
            Terminal.Say(
                $"stopped after {_frames} frames, which are in "
                    + $"{string.Join(" and ", files.Select(file => file.KeepPartial()))}.");
        }
    }
}
