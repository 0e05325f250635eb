using System.Net;
using System.Net.Sockets;
using Pipeline.Engine.Video;
using Pipeline.Engine.Video.Ffmpeg;

namespace Video.Tests;

public sealed class DecoderLagMonitorTests
{
    private static readonly TimeSpan Limit = TimeSpan.FromSeconds(10);

    [Theory]
    [InlineData(0.2)]
    [InlineData(0.9)]
    [InlineData(0.999)]
    public void A_slow_decoder_is_noticed_soon_after_its_lag_passes_the_limit(double speed)
    {
        double? noticedAt = FirstAlarm(now => now * speed, isInputWaiting: () => true);

        Assert.InRange(noticedAt!.Value - Limit.TotalSeconds / (1 - speed), 2, 3);
    }

    [Theory]
    [InlineData(0.6)]
    [InlineData(0.999)]
    public void A_slow_camera_clock_is_left_alone_though_input_waits_now_and_then(double speed)
    {
        var random = new Random(1);

        Assert.Null(FirstAlarm(now => now * speed, isInputWaiting: () => random.Next(20) == 0));
    }

    [Fact]
    public void A_decoder_that_catches_up_after_each_pause_is_left_alone()
    {
        // Every minute it finds itself 30 s behind, and makes that up in a second.
        Assert.Null(FirstAlarm(now => now < 60 ? now : now - 30 * Math.Max(0, 1 - now % 60), isInputWaiting: () => true));
    }

    [Theory]
    [InlineData("127.0.0.1")]
    [InlineData("::ffff:127.0.0.1")]
    public async Task Unread_bytes_count_for_the_process_that_they_wait_for(string address)
    {
        const int Sent = 20_000;
        Assert.SkipWhen(address.Contains(':') && !Socket.OSSupportsIPv6, "Needs IPv6 sockets.");
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        int port = ((IPEndPoint)listener.LocalEndpoint).Port;
        using var deaf = new ChildProcess("bash", ["-c", $"exec sleep 300 </dev/tcp/{address}/{port}"]);
        using var other = new ChildProcess("sleep", ["300"]);
        using Socket connection = await listener.AcceptSocketAsync();

        await connection.SendAsync(new byte[Sent]);

        await Eventually.True(() => SocketBacklog.Of(deaf.Id) == Sent);
        Assert.Equal((0, 0), (SocketBacklog.Of(other.Id), SocketBacklog.Of(int.MaxValue)));
    }

    /// <summary>Plays four hours at ten frames a second, and returns the second of the first alarm.</summary>
    private static double? FirstAlarm(Func<double, double> timestampAt, Func<bool> isInputWaiting)
    {
        var watch = new DecoderLagMonitor(Limit, isInputWaiting);
        return Enumerable.Range(0, 4 * 36_000).Select(frame => (double?)frame / 10).FirstOrDefault(now =>
            watch.IsTooFarBehind(TimeSpan.FromSeconds(timestampAt(now!.Value)), TimeSpan.FromSeconds(now.Value)));
    }
}
