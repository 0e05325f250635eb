namespace Events.Tests;

public sealed class CameraEventTests
{
    [Fact]
    public void The_json_form_is_the_documented_one()
    {
        var crossing = new CameraEvent
        {
            Id = Guid.Parse("019b3a5c-7e10-7c41-9a3e-5d2f8b6c1a07"),
            Time = new DateTimeOffset(2026, 3, 14, 10, 26, 53, TimeSpan.FromHours(1)).AddTicks(5_009_999),
            Camera = "gate",
            Type = EventTypes.LineCrossed,
            TrackId = 412,
            Class = "person",
            Confidence = 0.87,
            Score = 0.74,
            Box = EventBox.From(new Box(310.5f, 122.1f, 41, 96.254f)),
            Line = "entry",
            Direction = CrossingDirections.Forward,
            HasSnapshot = true,
        };

        string manual = File.ReadAllText(Path.Combine(Checkout.Root, "docs/reference/events.md"));
        string example = manual.Split("```json")[1].Split("```")[0];

        Assert.Equal(string.Concat(example.Where(c => !char.IsWhiteSpace(c))), crossing.ToJson());
        Assert.Equal(crossing, CameraEvent.FromJson(example));
    }

    [Fact]
    public void Types_and_fields_from_a_later_version_can_be_read()
    {
        var read =
            CameraEvent.FromJson("""{"time":"2030-01-01T00:00:00Z","camera":"gate","type":"object_left","colour":"red"}""");

        Assert.Equal("object_left", read.Type);
    }

    [Fact]
    public void Any_name_stays_text_on_one_ascii_line()
    {
        CameraEvent original = Numbered.Event(1, "<b>\"entrée\"</b>\n\0\u2028🚪");

        string json = original.ToJson();

        Assert.DoesNotContain(json, c => c is < ' ' or > '~' or '<');
        Assert.Equal(original, CameraEvent.FromJson(json));
    }
}
