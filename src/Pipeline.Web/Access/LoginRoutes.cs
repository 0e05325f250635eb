using System.Text;
using Pipeline.Web.Http;

namespace Pipeline.Web.Access;

/// <summary>Trades a token for a cookie that scripts cannot read. Addresses are relative, so a proxy may add a path.</summary>
internal static class LoginRoutes
{
    private static readonly TimeSpan SessionLength = TimeSpan.FromDays(30);

    public static void Map(IEndpointRouteBuilder routes)
    {
        RouteGroupBuilder login = routes.MapGroup("/login").AllowAnonymous().ExcludeFromDescription();
        login.MapGet("", (HttpContext context, AccessPolicy policy) =>
            policy.Settings.HasTokens || AccessMiddleware.RoleOf(context) == Role.None
                ? Page(wasRefused: false)
                : Results.Redirect("./"));
        login.MapGet("/{file}", (string file) => ConsoleFiles.Serve($"login/{file}"));
        login.MapPost("", LogInAsync);
        login.MapDelete("", (HttpContext context) =>
        {
            context.Response.Cookies.Delete(Credentials.CookieName(context.Request), Cookie(context.Request));
            return Results.NoContent();
        });
    }

    private static async Task<IResult> LogInAsync(HttpContext context, AccessPolicy policy, TimeProvider time)
    {
        HttpRequest request = context.Request;
        if (request.ContentType?.StartsWith("application/x-www-form-urlencoded", StringComparison.OrdinalIgnoreCase) != true)
        {
            return Problems.Of(415, "Send the token as the form field \"token\".");
        }

        string token = (await request.ReadFormAsync(context.RequestAborted))["token"].ToString().Trim();
        if (policy.Keys.RoleOfToken(token) == Role.None)
        {
            context.Response.Headers.WWWAuthenticate = "Bearer";
            return Page(wasRefused: true);
        }

        CookieOptions cookie = Cookie(request);
        cookie.MaxAge = SessionLength;
        context.Response.Cookies.Append(
            Credentials.CookieName(request), Keyring.SignSession(token, time.GetUtcNow() + SessionLength), cookie);
        context.Response.Headers.Location = "./";
        return Results.StatusCode(StatusCodes.Status303SeeOther);
    }

    // Lax, so that a link in an alert opens the console. Writes from other sites are refused whatever cookie they bring.
    private static CookieOptions Cookie(HttpRequest request) => new()
    {
        HttpOnly = true,
        SameSite = SameSiteMode.Lax,
        Secure = request.IsHttps || request.Headers.Origin.ToString().StartsWith("https://", StringComparison.Ordinal),
    };

    private static IResult Page(bool wasRefused)
    {
        string page = ConsoleFiles.Text("login.html");
        string shown = wasRefused ? page.Replace(" hidden>", ">", StringComparison.Ordinal) : page;
        return Results.Text(shown, "text/html", Encoding.UTF8, wasRefused ? StatusCodes.Status401Unauthorized : null);
    }
}
