using Pipeline.Abstractions;
using Pipeline.Engine.Cameras;
using Pipeline.Engine.Tracking;

namespace Pipeline.Web.Cameras;

/// <param name="Size">The longer side that is wanted, in pixels. It is rounded up to one of a few, so that viewers share.</param>
/// <param name="Boxes">Whether the tracks are drawn into the picture.</param>
/// <param name="After">The sequence number of the frame that the viewer has, or null for whichever is the latest.</param>
internal sealed record PictureRequest(int Size, bool Boxes, long? After);

internal sealed record LivePicture(FrameInfo Frame, byte[] Jpeg);

/// <summary>One frame's tracks.</summary>
/// <param name="Sequence">Counts the camera's frames, from 1 again when the camera is restarted or moved.</param>
/// <param name="Width">The source's width, in the pixels that boxes are given in.</param>
/// <param name="Height">The source's height.</param>
internal sealed record FrameInfo(long Sequence, int Width, int Height, IReadOnlyList<TrackInfo> Tracks)
{
    public static FrameInfo Of(CameraView view) =>
        new(view.Sequence, view.Frame.SourceWidth, view.Frame.SourceHeight, [.. view.Tracks.Select(TrackInfo.Of)]);
}

/// <summary>One track on one frame.</summary>
/// <param name="Manual">Whether it was started from a given box, not from a detection.</param>
internal sealed record TrackInfo(long Id, TrackState State, string Class, double Confidence, EventBox Box, bool Manual)
{
    /// <summary>The detector's score for its recent detections. A manual target has none.</summary>
    public double? Score { get; init; }

    public static TrackInfo Of(TrackSnapshot track) =>
        new(track.Id, track.State, track.Class, Math.Round(track.Confidence, 3), EventBox.From(track.Box), track.IsManual)
        {
            Score = track.Score is { } score ? Math.Round(score, 3) : null,
        };
}

/// <summary>A tracker's workings, each as a PNG with one pixel for each value and the target at its centre.</summary>
/// <param name="Patch">The window that it last looked at.</param>
/// <param name="Filter">What it has learned, with zero as middle grey.</param>
/// <param name="Response">How well each position matched.</param>
internal sealed record TrackInspection(byte[] Patch, byte[] Filter, byte[] Response);
