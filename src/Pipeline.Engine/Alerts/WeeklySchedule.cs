using System.Collections;
using System.Globalization;
using System.Text.RegularExpressions;
using Pipeline.Abstractions;
using Pipeline.Engine.Options;

namespace Pipeline.Engine.Alerts;

/// <summary>Minutes of the week by the clock on the wall, from periods such as <c>mon-fri 22:00-06:00</c>.</summary>
internal sealed partial class WeeklySchedule
{
    private const int MinutesPerDay = 24 * 60;
    private const string Form =
        "Write days and hours, such as \"mon-fri 22:00-06:00\" or \"sat sun 00:00-24:00\", or hours alone.";

    private static readonly string[] DayNames = [.. Enum.GetNames<DayOfWeek>().Select(day => day.ToLowerInvariant())];

    private readonly BitArray _minutes;

    /// <param name="periods">None means always. A period that passes midnight belongs to the day on which it starts.</param>
    /// <exception cref="InputException">A period cannot be read.</exception>
    public WeeklySchedule(IReadOnlyList<string> periods)
    {
        _minutes = new BitArray(7 * MinutesPerDay, periods.Count == 0);
        foreach (string period in periods)
        {
            Add(period.Trim());
        }
    }

    public bool Contains(DateTimeOffset time, TimeZoneInfo zone)
    {
        DateTime local = TimeZoneInfo.ConvertTime(time, zone).DateTime;
        return _minutes[(int)local.DayOfWeek * MinutesPerDay + local.Hour * 60 + local.Minute];
    }

    private static int MinuteOf(Group time, string period)
    {
        int[] parts = [.. time.Value.Split(':').Select(part => int.Parse(part, CultureInfo.InvariantCulture))];
        int minute = parts[0] * 60 + parts[1];
        return parts[1] < 60 && minute <= MinutesPerDay
            ? minute
            : throw new InputException($"\"{period}\": {time.Value} is not a time from 00:00 to 24:00.");
    }

    private static IEnumerable<int> DaysOf(string text, string period)
    {
        string[] items = Dash().Replace(text, "-").Split(default(char[]), StringSplitOptions.RemoveEmptyEntries);
        return items.Length == 0 ? Enumerable.Range(0, 7) : items.SelectMany(item => item.Split('-') switch
        {
            [var day] => [DayOf(day)],
            [var first, var last] => Enumerable.Range(DayOf(first), (DayOf(last) - DayOf(first) + 7) % 7 + 1),
            _ => throw new InputException($"\"{period}\": {item} is not a range of days. {Form}"),
        });

        int DayOf(string name) =>
            Array.FindIndex(DayNames, day => name.Length >= 3
                && day.StartsWith(name, StringComparison.OrdinalIgnoreCase)) is >= 0 and var index
                ? index
                : throw new InputException(
                    $"\"{period}\": there is no day \"{name}\". {Spelling.Advice(name, DayNames.Select(day => day[..3]))}");
    }

    // Word processors turn a hyphen into a longer dash.
    [GeneratedRegex(@"\s*\p{Pd}\s*")]
    private static partial Regex Dash();

    [GeneratedRegex(@"^(?<days>[^0-9]*)(?<from>[0-9]{1,2}:[0-9]{2})\s*\p{Pd}\s*(?<to>[0-9]{1,2}:[0-9]{2})$")]
    private static partial Regex Period();

    // Hours are required. A comma splits a list, so "sat, sun 10:00-12:00" would otherwise mean all of Saturday.
    private void Add(string period)
    {
        if (Period().Match(period) is not { Success: true } match)
        {
            throw new InputException($"\"{period}\" is not a period. {Form}");
        }

        int from = MinuteOf(match.Groups["from"], period), to = MinuteOf(match.Groups["to"], period);
        if (from == to || from - to == MinutesPerDay)
        {
            throw new InputException($"\"{period}\" starts and ends at one time. For a whole day, write 00:00-24:00.");
        }

        int length = to > from ? to - from : to + MinutesPerDay - from;
        foreach (int day in DaysOf(match.Groups["days"].Value.Replace(',', ' '), period))
        {
            for (int minute = 0; minute < length; minute++)
            {
                _minutes[(day * MinutesPerDay + from + minute) % _minutes.Length] = true;
            }
        }
    }
}
