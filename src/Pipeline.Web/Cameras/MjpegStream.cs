using System.Text;
using Pipeline.Abstractions;
using Pipeline.Engine.Cameras;
using Pipeline.Engine.Imaging;
using Pipeline.Web.Access;

namespace Pipeline.Web.Cameras;

/// <summary>One camera for players that take MJPEG. A reader that is slower than the camera skips frames.</summary>
internal static class MjpegStream
{
    private const string Boundary = "cfltrack-frame";

    private static readonly TimeSpan DownInterval = TimeSpan.FromSeconds(1);
    private static readonly Lazy<byte[]> NoPicture = new(DrawNoPicture);

    public static async Task ServeAsync(
        ICameraDirectory directory, string camera, PictureRequest request, HttpResponse response, Viewer viewer)
    {
        // Before the reply starts, so that an unknown or dead camera is an error.
        LivePicture? picture = await directory.PictureAsync(camera, request, viewer.Ended);
        response.ContentType = $"multipart/x-mixed-replace; boundary={Boundary}";
        response.Headers["X-Accel-Buffering"] = "no";
        await viewer.WriteAsync(Encoding.ASCII.GetBytes($"--{Boundary}\r\n"));
        while (true)
        {
            if (picture is not null)
            {
                await WriteAsync(viewer, picture.Jpeg);
                request = request with { After = picture.Frame.Sequence };
            }

            try
            {
                picture = await directory.PictureAsync(camera, request, viewer.Ended);
            }
            catch (Exception e) when (e is CameraUnavailableException or UnknownCameraException)
            {
                // A player keeps showing the last picture that it got, which must not be one that looks live.
                await WriteAsync(viewer, NoPicture.Value);
                if (e is UnknownCameraException)
                {
                    return;
                }

                picture = null;
                request = request with { After = null };
                await Task.Delay(DownInterval, viewer.Ended);
            }
        }
    }

    // The boundary follows at once, as some browsers show a part only when they see it.
    private static async Task WriteAsync(Viewer viewer, byte[] jpeg)
    {
        await viewer.WriteAsync(Encoding.ASCII.GetBytes($"Content-Type: image/jpeg\r\nContent-Length: {jpeg.Length}\r\n\r\n"));
        await viewer.WriteAsync(jpeg);
        await viewer.WriteAsync(Encoding.ASCII.GetBytes($"\r\n--{Boundary}\r\n"));
    }

    private static byte[] DrawNoPicture()
    {
        const int Width = 320, Height = 180;
        byte[] black = new byte[Frame.PackedLength(Width, Height)];
        black.AsSpan(0, Width * Height).Fill(16);
        black.AsSpan(Width * Height).Fill(128);
        var notice = new Mark(new Box(20, 30, Width - 40, Height - 50), Id: 0, "no live picture", IsDashed: true);
        return JpegEncoder.Encode(Frame.FromPacked(black, Width, Height, 0, TimeSpan.Zero), new JpegOptions { Marks = [notice] });
    }
}
