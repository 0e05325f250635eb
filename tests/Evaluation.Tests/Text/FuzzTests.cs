using System.Globalization;
using System.Text;
using Pipeline.Text;

namespace Evaluation.Tests.Text;

/// <summary>Mutates good files with a fixed seed. CFLTRACK_FUZZ_CASES makes the run longer.</summary>
public sealed class FuzzTests
{
    private static readonly string[] Tokens =
    [
        ",", ";", "\t", " ", "\"", "\n", "\r", "#", ".", "-", "e", "0", "NaN", "1e38",
        "-1e308", "9999999999999999999999", "\u00A0", "\uFEFF", "\u2212",
        "\u001B[2J", "x,y,w,h\n", "frame;id;x1;y1;x2;y2;score\n", "h,w,y,x,frame\n", ",,,,,,,,", "```",
    ];

    [Fact]
    public void A_damaged_file_gives_usable_boxes_or_one_line_that_names_it()
    {
        int cases = int.Parse(Environment.GetEnvironmentVariable("CFLTRACK_FUZZ_CASES") ?? "10000", CultureInfo.InvariantCulture);
        var random = new Random(4);
        int boxesRead = 0, refusals = 0;
        for (int i = 0; i < cases; i++)
        {
            int columns = random.Pick([4, 5, 7, 8, 9, 10]);
            double[][] rows = [.. Enumerable.Range(1, random.Next(1, 5))
                .Select(frame => Enumerable.Range(1, columns - 1)
                    .Select(c => random.Next(1, 9000) / (c == 1 ? 1 : 4.0)).Prepend(frame).ToArray())];
            byte[] bytes = Mutate(random, SavedText.Table(random, rows));

            Check(bytes, () => Assert.True(TextFile.Decode(bytes, "f").AsSpan().IndexOfAny('\r', '\0') < 0));
            Check(bytes, () => Assert.All(MotFile.Read(NumberTable.Parse(bytes, "f")), row =>
                Usable(row.Box, row.FrameIndex >= 0 && float.IsFinite(row.Score))));
            Check(bytes, () =>
            {
                var truth = GroundTruth.From(NumberTable.Parse(bytes, "f"));
                Assert.All(Enumerable.Range(0, truth.Count).Select(row => truth[row]).OfType<Box>(), box => Usable(box, true));
            });
        }

        Assert.True(boxesRead > cases / 10 && refusals > cases / 10,
            $"The mutations are one-sided: {boxesRead} boxes, {refusals} refusals.");

        void Usable(Box box, bool restIsValid)
        {
            Assert.True(box.IsValid && restIsValid);
            boxesRead++;
        }

        void Check(byte[] bytes, Action read)
        {
            Exception? error = Record.Exception(read);
            bool isClear =
                error is null
                    || (error is InputException { Message: ['f', ':' or ',', ..] } && !error.Message.Any(char.IsControl));
            if (!isClear)
            {
                Assert.Fail($"{Convert.ToHexString(bytes)}: {error}");
            }

            refusals += error is null ? 0 : 1;
        }
    }

    private static byte[] Mutate(Random random, byte[] original)
    {
        List<byte> bytes = [.. original];
        for (int edits = random.Next(1, 4); edits > 0; edits--)
        {
            int at = random.Next(3) == 0
                ? 0
                : random.Next(bytes.Count + 1), length = Math.Min(random.Next(1, 12), bytes.Count - at);
            byte[] piece = [.. bytes.GetRange(at, length)];
            bytes.RemoveRange(at, length);
            bytes.InsertRange(at, random.Next(5) switch
            {
                0 => [],
                1 => [.. piece, .. piece],
                2 => [(byte)random.Next(256), .. piece.Skip(1)],
                _ => [.. (original.Contains((byte)0) ? Encoding.Unicode : Encoding.UTF8).GetBytes(random.Pick(Tokens)), .. piece],
            });
        }

        return [.. bytes];
    }
}
