using Pipeline.Engine.Cameras;
using Pipeline.Engine.Imaging;

namespace Pipeline.Web.Cameras;

/// <summary>One camera's live pictures. A frame is encoded when it is asked for, once for each size, whoever else asks.</summary>
internal sealed class SharedPictures
{
    private static readonly int[] Sides = [320, 640, 960, 1280, 1920, 3840];

    // However many people watch, half of the cores are left to the cameras.
    private static readonly SemaphoreSlim Encoders = new(Math.Max(1, Environment.ProcessorCount / 2));

    private readonly Lock _gate = new();
    private readonly Dictionary<(int Side, bool Boxes), Encoding> _latest = [];
    private long _encoded;

    public long Encoded => Interlocked.Read(ref _encoded);

    /// <summary>Takes over the duty to dispose <paramref name="view"/>.</summary>
    public Task<LivePicture> GetAsync(CameraView view, PictureRequest request)
    {
        int side = Math.Min(
            Sides.FirstOrDefault(s => s >= request.Size, Sides[^1]), Math.Max(view.Frame.Width, view.Frame.Height));
        lock (_gate)
        {
            // One that is still waiting for an encoder is joined too, so that work and held frames cannot pile up.
            if (_latest.TryGetValue((side, request.Boxes), out Encoding? known)
                && (known.Sequence >= view.Sequence || !known.Picture.IsCompleted))
            {
                view.Dispose();
                return known.Picture;
            }

            var started = new Encoding(view.Sequence, Task.Run(() => EncodeAsync(view, side, request.Boxes)));
            _latest[(side, request.Boxes)] = started;
            return started.Picture;
        }
    }

    private async Task<LivePicture> EncodeAsync(CameraView view, int side, bool boxes)
    {
        await Encoders.WaitAsync();
        try
        {
            Mark[] marks = boxes ? [.. view.Tracks.Select(track => Mark.Of(track, showClass: true))] : [];
            byte[] jpeg = JpegEncoder.Encode(view.Frame, new JpegOptions { MaxSide = side, Marks = marks });
            Interlocked.Increment(ref _encoded);
            return new LivePicture(FrameInfo.Of(view), jpeg);
        }
        finally
        {
            Encoders.Release();
            view.Dispose();
        }
    }

    private sealed record Encoding(long Sequence, Task<LivePicture> Picture);
}
