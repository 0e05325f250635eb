using System.Globalization;
using Pipeline.Abstractions;
using Pipeline.Engine.Tracking;

namespace Pipeline.Engine.Imaging;

/// <summary>A box to draw on a picture.</summary>
/// <param name="Box">In the source's pixels.</param>
/// <param name="Id">Picks the colour, so that a track keeps one.</param>
/// <param name="Label">Written above the box, unless empty.</param>
/// <param name="IsDashed">For a box that is unconfirmed or only predicted.</param>
internal readonly record struct Mark(Box Box, long Id = 1, string Label = "", bool IsDashed = false)
{
    /// <summary>A cluster's ids have 16 digits, of which the last tell the tracks in one picture apart.</summary>
    public static string NameOf(long id) => id < 10_000_000
        ? string.Create(CultureInfo.InvariantCulture, $"#{id}")
        : string.Create(CultureInfo.InvariantCulture, $"#..{id % 100_000:00000}");

    /// <summary>A track's box, labelled with its id, its class if asked, and its score or else its confidence.</summary>
    public static Mark Of(in TrackSnapshot track, bool showClass = false)
    {
        string kind = showClass && track.Class.Length > 0 ? track.Class + " " : "";
        string label = track.State == TrackState.Hidden
            ? $"{NameOf(track.Id)} {kind}{(track.IsManual ? "lost" : "hidden")}"
            : string.Create(
                CultureInfo.InvariantCulture, $"{NameOf(track.Id)} {kind}{(track.Score ?? track.Confidence) * 100:0}%");
        return new Mark(track.Box, track.Id, label, IsDashed: track.State != TrackState.Active);
    }
}
