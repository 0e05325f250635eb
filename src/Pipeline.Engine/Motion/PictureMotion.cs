using System.Numerics;
using Pipeline.Abstractions;

namespace Pipeline.Engine.Motion;

/// <summary>All that is measured on a camera's whole picture, for frames of one size.</summary>
internal sealed class PictureMotion
{
    private readonly LumaGrid _grid;
    private readonly ViewMonitor _view;
    private CameraMotion _camera;

    public PictureMotion(int frameWidth, int frameHeight)
    {
        Size = (frameWidth, frameHeight);
        _grid = new LumaGrid(frameWidth, frameHeight);
        _camera = new CameraMotion(_grid);
        _view = new ViewMonitor(_grid);
    }

    public (int Width, int Height) Size { get; }

    /// <inheritdoc cref="CameraMotion.Shift"/>
    public Vector2 Shift => _camera.Shift;

    public ViewStatus View { get; private set; }

    public void Update(in Frame frame, double now)
    {
        _grid.Read(frame.Luma);
        _camera.Update(now);
        View = _view.Update(now, _camera);
    }

    /// <summary>After a break in the video. The usual view stays, or a covered camera would take the cover for it.</summary>
    public void Restart() => _camera = new CameraMotion(_grid);

    public ActivityMap CreateActivityMap() => new(_grid);
}
