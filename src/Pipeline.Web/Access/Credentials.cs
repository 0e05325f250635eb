using System.Net.Http.Headers;
using System.Text;

namespace Pipeline.Web.Access;

/// <summary>What a request offers as proof. It is a class, not a record, so that it never prints its contents.</summary>
internal sealed class Credentials(string? token, string? session)
{
    public string? Token => token;

    public string? Session => session;

    public static Credentials Of(HttpRequest request) => new(TokenOf(request), request.Cookies[CookieName(request)]);

    /// <summary>Browsers share cookies between ports, and two workers on one machine must not log each other out.</summary>
    public static string CookieName(HttpRequest request) => FormattableString.Invariant($"cfltrack-session{-request.Host.Port}");

    // Basic is for video players and home automation, which can send nothing else. The user name is ignored.
    private static string? TokenOf(HttpRequest request)
    {
        if (!AuthenticationHeaderValue.TryParse(request.Headers.Authorization, out var header)
            || header.Parameter is not { } value)
        {
            return null;
        }

        byte[] decoded = new byte[value.Length];
        return header.Scheme.ToUpperInvariant() switch
        {
            "BEARER" => value,
            "BASIC" when Convert.TryFromBase64String(value, decoded, out int length) =>
                Encoding.UTF8.GetString(decoded, 0, length).Split(':', 2)[^1],
            _ => null,
        };
    }
}
