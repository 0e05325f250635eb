using Pipeline.Web.Editing;

namespace Pipeline.Host.Editing;

/// <summary>The refusals that several steps of a save can come to.</summary>
internal static class Refusals
{
    public static EditRefusedException Manual(string cause, string advice = "Make the change in the file itself.") =>
        new(EditRefusal.NeedsManualEdit, $"{cause} {advice}");

    public static EditRefusedException UnusualLayout() =>
        Manual("The config file is laid out in a way that cannot be changed safely at this place.");

    public static EditRefusedException Conflict() => new(
        EditRefusal.Conflict,
        "The config file has changed since it was read, or the worker has restarted. Read it again, and repeat the change.");
}
