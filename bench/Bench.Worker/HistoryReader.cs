using System.Net.Http.Json;
using System.Text.Json;

namespace Bench.Worker;

/// <summary>
/// Does during the soak what an operator does: opens a visit and its clip, reads counts, and switches an alert.
/// </summary>
internal sealed class HistoryReader(HttpClient http)
{
    public const string SwitchedAlert = "crossing";

    private int _turns;
    private int _clipsAsked;
    private int _clipsServed;
    private bool _sawAlert;
    private bool _sawCount;

    public async Task ReadAsync()
    {
        JsonElement[] visits = [.. (await GetAsync("visits")).GetProperty("visits").EnumerateArray()];
        _sawAlert |= visits.Any(visit => visit.GetProperty("alerts").GetArrayLength() > 0);
        _sawCount |= (await GetAsync("counts")).GetProperty("series").GetArrayLength() > 0;
        (await http.PutAsJsonAsync(
            $"/api/v1/alerts/{SwitchedAlert}", new { armed = ++_turns % 4 > 0 })).EnsureSuccessStatusCode().Dispose();
        if (visits is [.., var oldest])
        {
            await GetAsync($"visits/{oldest.GetProperty("id")}");
            using HttpResponseMessage clip = await http.GetAsync($"/api/v1/events/{oldest.GetProperty("id")}/clip");
            _clipsAsked++;
            _clipsServed += clip.IsSuccessStatusCode && clip.Content.Headers.ContentLength > 0 ? 1 : 0;
        }
    }

    public async Task<long> StoredAsync() => (await GetAsync("status")).GetProperty("store").GetProperty("stored").GetInt64();

    // The faults kill any FFmpeg, now and then one that is cutting a clip.
    public bool Report()
    {
        Console.WriteLine($"Clips: {_clipsServed} of {_clipsAsked} served.");
        return _sawAlert && _sawCount && _clipsServed > 0.95 * _clipsAsked;
    }

    private Task<JsonElement> GetAsync(string path) => http.GetFromJsonAsync<JsonElement>($"/api/v1/{path}");
}
