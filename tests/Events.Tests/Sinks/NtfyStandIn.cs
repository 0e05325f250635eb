using System.Collections.Concurrent;
using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Events.Tests.Sinks;

/// <summary>Reads a request on loopback as https://docs.ntfy.sh/publish/ says that a server does.</summary>
internal sealed partial class NtfyStandIn : IAsyncDisposable
{
    public const string Topic = "hunter2";

    /// <summary>For <see cref="Answer"/>: the connection is cut instead.</summary>
    public const int HangUp = -1;

    private readonly WebApplication _server;

    private NtfyStandIn()
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        _server = builder.Build();
        _server.Run(AnswerAsync);
    }

    public string Url => $"{_server.Urls.Single()}/{Topic}";

    public ConcurrentQueue<Published> Requests { get; } = [];

    /// <summary>One of ntfy's error codes, whose first three digits are the status, or 0 to take the message.</summary>
    public Func<Published, int> Answer { get; set; } = _ => 0;

    public static async Task<NtfyStandIn> StartAsync()
    {
        var standIn = new NtfyStandIn();
        await standIn._server.StartAsync();
        return standIn;
    }

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    [GeneratedRegex(@"=\?UTF-8\?B\?(.*?)\?=")]
    private static partial Regex EncodedWord();

    private async Task AnswerAsync(HttpContext http)
    {
        using var body = new MemoryStream();
        await http.Request.Body.CopyToAsync(body);
        bool isFile = Header("X-Filename").Length > 0;
        var published = new Published(
            Header("X-Title"), isFile ? Header("X-Message") : Encoding.UTF8.GetString(body.ToArray()), Header("X-Priority"),
            Header("X-Click"), Header("X-Sequence-ID"), Header("Authorization"), isFile ? body.ToArray() : null);
        Requests.Enqueue(published);
        int code = http.Request.Path != $"/{Topic}" ? 40401
            : Encoding.UTF8.GetByteCount(published.Title) > 1024 ? 40000
            : Answer(published);
        if (code == HangUp)
        {
            http.Abort();
        }
        else if (code != 0)
        {
            http.Response.StatusCode = code / 100;
            await http.Response.WriteAsJsonAsync(new { code, http = code / 100, error = "refused" });
        }

        string Header(string name) => EncodedWord().Replace(
            http.Request.Headers[name].ToString(), word =>
                Encoding.UTF8.GetString(Convert.FromBase64String(word.Groups[1].Value)));
    }

    public sealed record Published(
        string Title, string Message, string Priority, string Click, string SequenceId, string Authorization, byte[]? Picture);
}
