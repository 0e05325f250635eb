using Pipeline.Engine.Imaging;

namespace Video.Tests;

public sealed class LabelTests
{
    [Theory]
    [InlineData("#1 Fußgänger 90%", "#1 Fussganger 90%")]
    [InlineData("человек", "chelovek")]
    [InlineData("vélo (d'enfant)", "velo (d'enfant)")]
    [InlineData("自転車", "ZiZhuanChe")]
    public void Without_a_font_other_letters_are_written_in_latin_ones(string text, string written)
    {
        var label = new LabelText(text, _ => null);

        Assert.Equal(written, label.Text);
        Assert.True(PixelFont.Covers(label.Text));
    }

    [Fact]
    public void With_a_font_they_are_drawn_as_they_are()
    {
        Assert.SkipWhen(InstalledFonts.For("éèя") is null, "No font with accents and Cyrillic is installed.");

        Assert.Equal("#1 éя", new LabelText("#1 éя", InstalledFonts.For).Text);
        Assert.Distinct(((string[])["é", "è", "e", "я", "?"]).Select(text => Convert.ToHexString(Draw(text))));
        Assert.Null(InstalledFonts.For("אדם"));
    }

    [Fact]
    public void Any_text_is_drawn_within_its_label()
    {
        var random = new Random(1);
        for (int i = 0; i < 200; i++)
        {
            byte[] luma = Draw(random.GetString("aé я人א\u0301\uD83D\uDE97\0\n~", random.Next(1, 60)));

            Assert.Equal(-1, luma.AsSpan(200 * 60).IndexOfAnyExcept((byte)0));
        }
    }

    private static byte[] Draw(string label)
    {
        using var canvas = new Canvas(Frame.FromPacked(new byte[Frame.PackedLength(200, 100)], 200, 100, 0, default));
        Overlay.Draw(canvas, [new Mark(new Box(20, 30, 20, 20), Label: label)]);
        return canvas.Frame.Luma.Pixels.ToArray();
    }
}
