using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http.Features;
using Pipeline.Storage.Background;
using Pipeline.Web.Http;

namespace Pipeline.Web.Access;

/// <summary>
/// Every request passes here. Unless its route is marked as anonymous, reading takes a viewer and all else an operator.
/// </summary>
internal sealed class AccessMiddleware(AccessPolicy policy, ILogger<AccessMiddleware> logger) : IMiddleware
{
    private const string ContentSecurityPolicy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; media-src 'self'; connect-src 'self'; " +
        "form-action 'self'; base-uri 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

    private const string ProxyAdvice =
        "If there is a proxy, it must pass the Host header on with its port: in nginx, proxy_set_header Host $http_host.";

    private readonly ThrottledErrorLog _refusals = new("Access", logger);

    public static Role RoleOf(HttpContext context) => context.Items[typeof(Role)] as Role? ?? Role.None;

    public Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        IHeaderDictionary headers = context.Response.Headers;
        headers.ContentSecurityPolicy = ContentSecurityPolicy;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        headers["Referrer-Policy"] = "same-origin";
        headers["Cross-Origin-Resource-Policy"] = "same-origin";
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = Problems.MaxRequestBytes;
        return Refusal(context) is { } refusal ? refusal.ExecuteAsync(context) : next(context);
    }

    private IResult? Refusal(HttpContext context)
    {
        HttpRequest request = context.Request;
        if (!policy.AcceptsHost(request.Host.Host))
        {
            return Problems.Of(
                400, $"This worker does not answer to the name \"{request.Host.Host}\". Add it to access.hosts in the config.");
        }

        // A WebSocket only reads, but browsers let any page open one.
        bool isSocket = context.WebSockets.IsWebSocketRequest;
        bool isWrite = !isSocket && !HttpMethods.IsGet(request.Method) && !HttpMethods.IsHead(request.Method);
        if ((isWrite || isSocket) && IsCrossSite(request))
        {
            // A browser does not show why a socket was refused.
            if (isSocket)
            {
                _refusals.Report($"Live pictures were refused to a page whose address is not the request's host. {ProxyAdvice}");
            }

            return Problems.Of(403, $"The request comes from a page of another site. {ProxyAdvice}");
        }

        Role role = policy.RoleOf(Credentials.Of(request));
        context.Items[typeof(Role)] = role;
        if (role >= (isWrite ? Role.Operator : Role.Viewer)
            || context.GetEndpoint()?.Metadata.GetMetadata<IAllowAnonymous>() is not null)
        {
            return request.ContentLength > Problems.MaxRequestBytes
                ? Problems.Of(413, $"A request can have at most {Problems.MaxRequestBytes} bytes.")
                : null;
        }

        if (role == Role.Viewer)
        {
            return Problems.Of(403, "A viewer cannot change anything. Use an operator's token.");
        }

        if (!isWrite && request.Path == "/")
        {
            return Results.Redirect("login");
        }

        context.Response.Headers.WWWAuthenticate = "Bearer";
        return Problems.Of(
            401, "The token is missing or not known. Send it as \"Authorization: Bearer TOKEN\", or log in to the console.");
    }

    // Programs send neither header. Browsers send Sec-Fetch-Site to loopback and over TLS, and Origin everywhere.
    private static bool IsCrossSite(HttpRequest request)
    {
        if (request.Headers["Sec-Fetch-Site"] is [{ } site, ..])
        {
            return site is not ("same-origin" or "none");
        }

        return request.Headers.Origin is [{ } origin, ..]
            && !origin.EndsWith($"://{request.Host.ToUriComponent()}", StringComparison.OrdinalIgnoreCase);
    }
}
