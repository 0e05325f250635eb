using System.IO.Pipes;
using Pipeline.Engine.Video.Ffmpeg;

namespace Pipeline.Engine.Video.Copying;

/// <summary>The second output of one decoder. A thread of its own empties the pipe, so that FFmpeg never waits for it.</summary>
internal sealed class StreamCopy : IDisposable
{
    private const int PollMilliseconds = 200;

    private readonly AnonymousPipeServerStream _pipe = new(PipeDirection.In, HandleInheritability.Inheritable);
    private readonly FrameTimer _timer;
    private readonly Action<string> _fail;
    private readonly Thread _thread;
    private volatile bool _isStopping;

    public StreamCopy(FrameTimer timer, Action<string> fail)
    {
        _timer = timer;
        _fail = fail;
        Output = $"pipe:{_pipe.GetClientHandleAsString()}";
        _thread = new Thread(Run) { IsBackground = true, Name = "stream copy" };
        _thread.Start();
    }

    /// <summary>FFmpeg's name for the pipe, which it inherits.</summary>
    public string Output { get; }

    /// <summary>Call it once FFmpeg has started, or has failed to, so that no later child inherits the pipe.</summary>
    public void CloseWritingEnd() => _pipe.DisposeLocalCopyOfClientHandle();

    /// <summary>Says when the frame that has this timestamp in the decoder's log was processed.</summary>
    public void Seen(TimeSpan stamp, DateTimeOffset at) => Guard(() => _timer.Seen(TransportStream.Ticks(stamp), at));

    /// <summary>Call it after FFmpeg has ended. It hands over the last frames.</summary>
    public void Dispose()
    {
        _isStopping = true;
        CloseWritingEnd();
        _thread.Join();
        Guard(_timer.Close);
        _pipe.Dispose();
    }

    // A child that was started at the same moment may hold the pipe open too, so its end is not waited for.
    private void Run()
    {
        var pipe = new PipeEnd(_pipe);
        var reader = new TransportStreamReader(_timer.Add);
        for (bool isOpen = true; isOpen;)
        {
            bool isLast = _isStopping;
            try
            {
                bool isReadable = pipe.WaitUntilReadable(isLast ? 0 : PollMilliseconds);
                int count = isReadable ? pipe.Read(reader.FreeSpace) : 0;
                isOpen = isReadable ? count > 0 : !isLast;
                reader.Advance(count);
            }
            catch (Exception e)
            {
                // The pipe is still emptied, since one that nobody reads would stop the decoder.
                Report(e);
                reader = new TransportStreamReader(_ => { });
                isOpen = !isLast;
            }
        }

        Guard(reader.End);
    }

    // A fault here must cost clips, and neither tracking nor the worker.
    private void Guard(Action step)
    {
        try
        {
            step();
        }
        catch (Exception e)
        {
            Report(e);
        }
    }

    private void Report(Exception fault) => _fail($"its video could not be copied. {fault.Message}");
}
