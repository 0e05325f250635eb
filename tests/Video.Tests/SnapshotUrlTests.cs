using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Pipeline.Engine.Video;

namespace Video.Tests;

public sealed class SnapshotUrlTests : IDisposable
{
    private const string Password = "hunter2/@:%";

    private readonly ScratchFolder _scratch = new();
    private int _served;

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("snap.jpg", "jpg", "Basic")]
    [InlineData("cgi-bin/snapshot.cgi?channel=1&name=a%20b", "jpg", "Digest")]
    [InlineData("picture", "png", null)]
    public async Task A_url_that_gives_one_picture_is_polled_as_a_video(string path, string format, string? login)
    {
        byte[][] pictures = Pictures(format);
        using var camera = new HttpCamera((request, connection, _) => login is null || IsLoggedIn(request, login)
            ? SendPicture(connection, Next(pictures))
            : HttpCamera.Send(connection, $"401 Unauthorized\r\nWWW-Authenticate: {login} realm=\"r\", nonce=\"n\""));
        using var watched = new WatchedFeed(Source(camera, path));

        await watched.Take(8);

        AssertOneUnbrokenVideo(watched);
        Assert.All(camera.Requests, request => Assert.StartsWith($"GET /{path} ", request));
    }

    [Fact]
    public async Task Refusals_cut_pictures_and_repeats_in_between_are_passed_over()
    {
        byte[][] pictures = Pictures("jpg");
        int requests = 0;
        using var camera = new HttpCamera((_, connection, _) => (Interlocked.Increment(ref requests) % 8) switch
        {
            5 => HttpCamera.Send(connection, "503 Busy"),
            6 => HttpCamera.Send(connection, "200 OK", pictures[0][..(pictures[0].Length / 2)]),
            7 => SendPicture(connection, pictures[_served % pictures.Length]),
            _ => SendPicture(connection, Next(pictures)),
        });
        using var watched = new WatchedFeed(Source(camera, "snap"));

        await watched.Take(8);

        AssertOneUnbrokenVideo(watched);
    }

    [Fact]
    public async Task A_picture_does_not_wait_for_later_ones()
    {
        byte[][] pictures = Pictures("jpg");
        using var camera = new HttpCamera((_, connection, stop) =>
            Volatile.Read(ref _served) < 3 ? SendPicture(connection, Next(pictures)) : Task.Delay(Timeout.Infinite, stop));
        using var watched = new WatchedFeed(Source(camera, "snap") with { TimeoutSeconds = 600 });

        await watched.Take(3);

        Clip.AssertShows(3, watched.Taken[2].Frame);
    }

    [Fact]
    public async Task A_picture_that_never_changes_keeps_the_camera_up()
    {
        byte[] picture = Pictures("jpg")[0];
        using var camera = HttpCamera.Sending(picture);
        using var watched = new WatchedFeed(Source(camera, "snap"));

        await watched.Take(3);

        AssertOneUnbrokenVideo(watched);
        Assert.Single(Clip.Read(Source(camera, "snap")).Frames);
    }

    [Fact]
    public async Task A_camera_that_stops_giving_pictures_is_down_with_the_cause_and_comes_back()
    {
        byte[][] pictures = Pictures("jpg");
        bool broken = false;
        using var camera = new HttpCamera((_, connection, _) => Volatile.Read(ref broken)
            ? HttpCamera.Send(connection, $"500 {Password}")
            : SendPicture(connection, Next(pictures)));
        using var watched = new WatchedFeed(Source(camera, "snap?token=hunter2b") with { TimeoutSeconds = 1.5 });
        await watched.Take(4);

        Volatile.Write(ref broken, true);

        // The poller meets the fault first, or else FFmpeg does when it reconnects.
        await watched.TakeUntil(() => watched.Reasons.Keys.Any(reason => Regex.IsMatch(reason, "status 500|5xx")));
        Volatile.Write(ref broken, false);
        await watched.ComesUp();

        Assert.DoesNotContain("hunter2", string.Concat(watched.Lines.Concat(watched.Reasons.Keys)));
    }

    private static VideoSource Source(HttpCamera camera, string path) =>
        new() { Location = $"http://{camera.Host}/{path}", Username = "me", Password = Password, Fps = 20, TimeoutSeconds = 60 };

    private static Task SendPicture(Stream connection, byte[] picture) =>
        HttpCamera.Send(connection, $"200 OK\r\nContent-Length: {picture.Length}", picture);

    private static bool IsLoggedIn(string request, string login)
    {
        static string Md5(string text) =>
            Convert.ToHexStringLower(CryptographicOperations.HashData(HashAlgorithmName.MD5, Encoding.UTF8.GetBytes(text)));
        string uri = Regex.Match(request, "uri=\"([^\"]*)\"").Groups[1].Value;
        return request.Contains(login == "Basic"
            ? Convert.ToBase64String(Encoding.UTF8.GetBytes($"me:{Password}"))
            : Md5($"{Md5($"me:r:{Password}")}:n:{Md5($"GET:{uri}")}"));
    }

    private static void AssertOneUnbrokenVideo(WatchedFeed watched)
    {
        Assert.Equal((0, true), (watched.Restarts, watched.Feed.Health.IsUp));
        Assert.DoesNotContain(watched.Taken, frame => frame.FollowsBreak);
        Clip.AssertRising(watched.Taken.Select(frame => frame.Frame.Timestamp));
        Assert.Distinct(watched.Taken.Select(frame => frame.Frame.Index));
        Assert.All(watched.Taken, frame => Assert.Contains(
            Enumerable.Range(0, Clip.Frames), index => Clip.Difference(index, frame.Frame) < 1));
    }

    private byte[] Next(byte[][] pictures) => pictures[Interlocked.Increment(ref _served) % pictures.Length];

    private byte[][] Pictures(string format)
    {
        string codec = format == "jpg" ? "mjpeg -q:v 1 -qmin 1" : "png -pix_fmt gray";
        Clip.Write(_scratch[$"%d.{format}"], $"-f image2 -c:v {codec}");
        return [.. Enumerable.Range(1, Clip.Frames).Select(number => File.ReadAllBytes(_scratch[$"{number}.{format}"]))];
    }
}
