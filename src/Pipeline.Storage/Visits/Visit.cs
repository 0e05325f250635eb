using Pipeline.Engine.Visits;

namespace Pipeline.Storage.Visits;

/// <param name="IsOpen">False once it has ended, and also when its worker or camera has gone without saying so.</param>
internal sealed record Visit(StoredVisit Stored, bool IsOpen);

/// <param name="Visits">Newest first, by their start.</param>
internal sealed record VisitPage(IReadOnlyList<Visit> Visits, string? Next);

/// <param name="Size">Of the source's picture. Release 1 did not record it.</param>
internal sealed record VisitDetail(
    Visit Visit, (int Width, int Height)? Size, IReadOnlyList<PathPoint> Path, Guid? Newer, Guid? Older);
