using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace Pipeline.Web.Http;

/// <summary>The OpenAPI document, which is made from the routes themselves.</summary>
internal static class ApiDocument
{
    private const string TokenScheme = "token";

    public static void AddTo(IServiceCollection services) => services.AddOpenApi("openapi", options => options
        .AddDocumentTransformer(DescribeDocument)
        .AddOperationTransformer(DescribeAccess)
        .AddSchemaTransformer(DescribeTime));

    public static void Map(IEndpointRouteBuilder routes) => routes.MapOpenApi("/api/v1/{documentName:regex(^openapi$)}.json");

    public static RouteHandlerBuilder Described(this RouteHandlerBuilder route, string operation, string summary) =>
        route.WithName(operation).WithSummary(summary);

    /// <summary>Declares the statuses with which a route answers in problem details.</summary>
    public static TRoutes Fails<TRoutes>(this TRoutes routes, params int[] statuses)
        where TRoutes : IEndpointConventionBuilder =>
            statuses.Aggregate(routes, (described, status) => described.ProducesProblem(status));

    private static Task DescribeDocument(
        OpenApiDocument document, OpenApiDocumentTransformerContext context, CancellationToken cancellation)
    {
        document.Info = new OpenApiInfo
        {
            Title = "cfltrack",
            Version = "1",
            Description = "Cameras, tracks and events. Boxes are in the source's pixels, from 0. Later versions may add fields.",
        };

        // Relative to this document, so that it holds behind a proxy too.
        document.Servers = [new OpenApiServer { Url = "../.." }];
        document.AddComponent<IOpenApiSecurityScheme>(TokenScheme, new OpenApiSecurityScheme
        {
            Type = SecuritySchemeType.Http,
            Scheme = "bearer",
            Description = "A viewer's token for GET, and an operator's for the rest. A worker that has no tokens needs none.",
        });
        return Task.CompletedTask;
    }

    private static Task DescribeAccess(
        OpenApiOperation operation, OpenApiOperationTransformerContext context, CancellationToken cancellation)
    {
        if (!context.Description.ActionDescriptor.EndpointMetadata.OfType<IAllowAnonymous>().Any())
        {
            operation.Security = [new() { [new OpenApiSecuritySchemeReference(TokenScheme, context.Document)] = [] }];
        }

        return Task.CompletedTask;
    }

    // An event's time has a converter of its own, which hides its type from the generator.
    private static Task DescribeTime(
        OpenApiSchema schema, OpenApiSchemaTransformerContext context, CancellationToken cancellation)
    {
        if (context.JsonTypeInfo.Type == typeof(DateTimeOffset))
        {
            schema.Type = JsonSchemaType.String;
            schema.Format = "date-time";
        }

        return Task.CompletedTask;
    }
}
