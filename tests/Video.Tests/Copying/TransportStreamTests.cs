using Pipeline.Engine.Video.Copying;

namespace Video.Tests.Copying;

public sealed class TransportStreamTests
{
    [Fact]
    public void Frames_of_every_length_come_back_whole_however_the_bytes_are_cut()
    {
        var random = new Random(1);
        var writer = new TransportStreamWriter(VideoCodec.H265);
        byte[][] sent = [.. Enumerable.Range(1, 600).Append(200_000).Select(length => random.GetItems<byte>([7, 0x47], length))];
        byte[] stream = [.. sent.SelectMany((data, i) => writer.Write(data, TimeSpan.FromSeconds(i), TimeSpan.Zero).ToArray())];

        List<CopiedFrame> read = [];
        Feed(new TransportStreamReader(read.Add), stream, random);

        Assert.Equal(sent, read.Select(frame => frame.Data));
        Assert.Equal(sent.Select((_, i) => i * 90_000L), read.Select(frame => frame.Stamp));
    }

    [Fact]
    public void Damaged_bytes_never_make_the_reader_throw_and_it_finds_its_way_again()
    {
        var random = new Random(2);
        var writer = new TransportStreamWriter(VideoCodec.H264);
        byte[] clean =
            [.. Enumerable.Range(0, 9).SelectMany(_ => writer.Write([0, 0, 1, 7, 0, 0, 1, 5], default, default).ToArray())];
        for (int i = 0; i < 500; i++)
        {
            byte[] damaged = [.. clean.Select(value => random.Next(12) == 0 ? (byte)random.Next(256) : value)];
            List<CopiedFrame> read = [];
            Feed(new TransportStreamReader(read.Add), [.. damaged, .. clean], random);
            Assert.True(read.Count >= 9);
        }
    }

    private static void Feed(TransportStreamReader reader, ReadOnlySpan<byte> stream, Random random)
    {
        while (!stream.IsEmpty)
        {
            int count = Math.Min(stream.Length, random.Next(1, 3000));
            stream[..count].CopyTo(reader.FreeSpace);
            reader.Advance(count);
            stream = stream[count..];
        }

        reader.End();
    }
}
