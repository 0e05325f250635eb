using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Pipeline.Engine.Video;
using Pipeline.Engine.Video.Sources;

namespace Video.Tests;

public sealed class RtmpTests
{
    [Theory]
    [InlineData("hunter2@ !$%41:'é", false)]
    [InlineData("hunter2+&=@", true)]
    public async Task The_server_gets_proof_of_the_password_as_it_was_written(string password, bool inUrl)
    {
        using var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();
        var source = new VideoSource
        {
            Location = $"rtmp://{(inUrl ? $"me:{Uri.EscapeDataString(password)}@" : "")}{server.LocalEndpoint}/live/gate",
            Username = "me",
            Password = inUrl ? null : password,
            TimeoutSeconds = 60,
        };
        Task<string> refusal = Task.Factory.StartNew(() => Clip.Refusal(source), TaskCreationOptions.LongRunning);

        // Adobe's scheme: the first attempt is given a salt, and the second answers it.
        await Reject(server, "?reason=needauth&user=me&salt=SALT&challenge=OURS");
        string connect = await Reject(server, "?reason=authfailed");

        string theirs = Regex.Match(connect, "challenge=([0-9a-f]{8})").Groups[1].Value;
        Assert.Contains($"response={Md5(Md5($"meSALT{password}") + "OURS" + theirs)}", connect);
        Assert.Contains("user name or password", await refusal);
        Assert.DoesNotContain("hunter2", await refusal);
    }

    [Fact]
    public void No_password_can_change_the_host_or_add_a_line() => Assert.Equal(
        "rtmp://a%3Ab:c%2Fd%3F%23%0A@gate/live",
        NetworkAddress.Parse(new VideoSource { Location = "rtmp://gate/live", Username = "a:b", Password = "c/d?#\n" }).Url);

    private static string Md5(string text) =>
        Convert.ToBase64String(CryptographicOperations.HashData(HashAlgorithmName.MD5, Encoding.UTF8.GetBytes(text)));

    /// <summary>Shakes hands, answers the client's "connect" with an error, and returns that command as text.</summary>
    private static async Task<string> Reject(TcpListener server, string reason)
    {
        const int Handshake = 1536, Chunk = 128;
        using var deadline = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        using TcpClient client = await server.AcceptTcpClientAsync(deadline.Token);
        NetworkStream link = client.GetStream();
        async Task<byte[]> Read(int count)
        {
            byte[] bytes = new byte[count];
            await link.ReadExactlyAsync(bytes, deadline.Token);
            return bytes;
        }

        await Read(1 + Handshake);
        await link.WriteAsync((byte[])[3, .. new byte[2 * Handshake]], deadline.Token);
        byte[] header = (await Read(Handshake + 12))[Handshake..];
        List<byte> command = [];
        for (int left = header[5] << 8 | header[6]; left > 0; left -= Chunk)
        {
            // Each chunk after the first has a header of one byte.
            int skip = command.Count > 0 ? 1 : 0;
            command.AddRange((await Read(skip + Math.Min(left, Chunk)))[skip..]);
        }

        // In AMF0: the name, transaction 1, null, and an object with a description. It fits in one chunk.
        byte[] text = Encoding.ASCII.GetBytes($"[ authmod=adobe ] : {reason}");
        byte[] error =
        [
            2, 0, 6, .. "_error"u8, 0, 0x3F, 0xF0, 0, 0, 0, 0, 0, 0, 5,
            3, 0, 11, .. "description"u8, 2, 0, (byte)text.Length, .. text, 0, 0, 9,
        ];
        await link.WriteAsync((byte[])[3, 0, 0, 0, 0, 0, (byte)error.Length, 20, 0, 0, 0, 0, .. error], deadline.Token);
        await link.CopyToAsync(Stream.Null, deadline.Token);
        return Encoding.Latin1.GetString([.. command]);
    }
}
