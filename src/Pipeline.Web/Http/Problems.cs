using System.Text.Json;
using System.Text.RegularExpressions;
using Pipeline.Abstractions;
using Pipeline.Engine.Cameras;
using Pipeline.Storage.Databases;

namespace Pipeline.Web.Http;

/// <summary>A route's metadata: what to tell a caller whose body cannot be read.</summary>
internal sealed record BodyAdvice(string Text);

/// <summary>Turns every failure into problem details (RFC 9457).</summary>
internal sealed partial class Problems(ILogger<Problems> logger) : IMiddleware
{
    public const int MaxRequestBytes = 16 * 1024;

    public static IResult Of(int status, string detail) => Results.Problem(detail, statusCode: status);

    public async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
            if (context.Response is { StatusCode: >= 400 and var status, HasStarted: false })
            {
                await Of(status, Explain(status)).ExecuteAsync(context);
            }
        }
        catch (Exception) when (context.RequestAborted.IsCancellationRequested)
        {
            // The client has disconnected, so no reply is sent.
        }
        catch (Exception e)
        {
            IResult problem = Describe(e, context.GetEndpoint());
            if (context.Response.HasStarted)
            {
                context.Abort();
                return;
            }

            await problem.ExecuteAsync(context);
        }
    }

    private static string Explain(int status) => status switch
    {
        404 => "There is no such route. /api/v1/openapi.json lists them.",
        405 => "The route does not take this method.",
        413 => $"A request can have at most {MaxRequestBytes} bytes.",
        415 => "Send the body as JSON, with \"Content-Type: application/json\".",
        _ => "The request could not be served.",
    };

    private IResult Describe(Exception failure, Endpoint? route)
    {
        switch (failure)
        {
            case InputException or InvalidDataException:
                return Of(400, failure.Message);
            case BadHttpRequestException { InnerException: JsonException }:
                return Of(400,
                    route?.Metadata.GetMetadata<BodyAdvice>()?.Text ?? "The body is not as /api/v1/openapi.json describes it.");
            case BadHttpRequestException { StatusCode: 400 }:
                return Of(400, Unbound().Match(failure.Message) is { Success: true } match
                    ? $"{match.Groups["name"].Value.ToLowerInvariant()}: {match.Groups["value"]} is not a value that it takes."
                    : "The request is malformed, or lacks its body.");
            case BadHttpRequestException bad:
                return Of(bad.StatusCode, Explain(bad.StatusCode));
            case UnknownCameraException:
                return Of(404, failure.Message);
            case CameraUnavailableException or StoreUnavailableException:
                return Of(503, failure.Message);
            default:
                // Nobody has checked this message for secrets.
                LogFailed(logger, failure);
                return Of(500, "The request failed. The worker's log says why.");
        }
    }

    [GeneratedRegex("""(?<name>\w+)" from (?<value>".{0,100}")\.$""")]
    private static partial Regex Unbound();

    [LoggerMessage(LogLevel.Error, "A request failed.")]
    private static partial void LogFailed(ILogger logger, Exception exception);
}
