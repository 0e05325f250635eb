using System.Collections.Frozen;
using System.Security.Cryptography;
using System.Text;
using Microsoft.Net.Http.Headers;

namespace Pipeline.Web.Http;

/// <summary>The console's pages, styles and scripts. They are embedded, so no request ever reaches the file system.</summary>
internal static class ConsoleFiles
{
    private const string Prefix = "console/";

    private static readonly FrozenDictionary<string, ConsoleFile> Files = typeof(ConsoleFiles).Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal) && TypeOf(name) is not null)
        .ToFrozenDictionary(name => name[Prefix.Length..].Replace('\\', '/'), Load);

    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/", () => Serve("index.html")).ExcludeFromDescription();
        routes.MapGet("/console/{**path}", Serve).ExcludeFromDescription();
    }

    public static IResult Serve(string? path) => Files.GetValueOrDefault(path ?? "") ?? Results.NotFound();

    public static string Text(string path) => Encoding.UTF8.GetString(Files[path].Content);

    private static string? TypeOf(string name) => Path.GetExtension(name) switch
    {
        ".html" => "text/html; charset=utf-8",
        ".css" => "text/css; charset=utf-8",
        ".js" => "text/javascript; charset=utf-8",
        ".svg" => "image/svg+xml",
        _ => null,
    };

    private static ConsoleFile Load(string name)
    {
        using Stream resource = typeof(ConsoleFiles).Assembly.GetManifestResourceStream(name)!;
        byte[] content = new byte[resource.Length];
        resource.ReadExactly(content);
        return new ConsoleFile(content, TypeOf(name)!, new($"\"{Convert.ToHexStringLower(SHA256.HashData(content), 0, 12)}\""));
    }

    private sealed record ConsoleFile(byte[] Content, string Type, EntityTagHeaderValue Tag) : IResult
    {
        // Kept but asked about each time, so that an upgrade shows at the next load.
        public Task ExecuteAsync(HttpContext context)
        {
            context.Response.Headers.CacheControl = "private, no-cache";
            return Results.Bytes(Content, Type, entityTag: Tag).ExecuteAsync(context);
        }
    }
}
