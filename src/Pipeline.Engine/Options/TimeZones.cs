namespace Pipeline.Engine.Options;

/// <summary>Finds a time zone by the name that a user wrote.</summary>
internal static class TimeZones
{
    /// <summary>Null for a name that the system's time zone database does not have.</summary>
    public static TimeZoneInfo? Find(string name)
    {
        name = name.Trim();

        // The system takes a name for a path, and would open whatever file it leads to.
        bool isPlain = name.Length is > 0 and <= 64 && char.IsAsciiLetter(name[0])
            && name.All(c => char.IsAsciiLetterOrDigit(c) || c is '/' or '_' or '-' or '+');
        return !isPlain ? null
            : TimeZoneInfo.TryFindSystemTimeZoneById(name, out TimeZoneInfo? zone) ? zone
            : TimeZoneInfo.GetSystemTimeZones().FirstOrDefault(z => z.Id.Equals(name, StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>Why <see cref="Find"/> gave null.</summary>
    public static string Advice(string name) => TimeZoneInfo.TryFindSystemTimeZoneById("Europe/Berlin", out _)
        ? $"there is no time zone \"{name}\". Give a name such as Europe/Berlin, America/New_York or UTC."
        : $"the time zone \"{name}\" cannot be looked up. Install the package tzdata.";
}
