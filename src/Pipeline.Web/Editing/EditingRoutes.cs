using System.ComponentModel;
using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Mvc;
using Pipeline.Abstractions;
using Pipeline.Web.Access;
using Pipeline.Web.Http;

namespace Pipeline.Web.Editing;

internal static class EditingRoutes
{
    private const string CameraDescription = "The camera's name in the config, percent-encoded.";

    private const string BodyAdvice = """
        An edit has "version", and any of "zones", "lines", "masks" and "promoteChallenger". Nothing else can be changed. Write it
        like {"version": "...", "zones": {"door": {"points": [[0, 0], [1, 0], [1, 1]]}, "old": null},
        "lines": {"entry": {"from": [0.5, 0], "to": [0.5, 1]}}}.
        """;

    // A key that is not understood must not be taken for saved.
    private static readonly JsonSerializerOptions Strict = new(ApiJson.Options)
    {
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        AllowDuplicateProperties = false,
        RespectNullableAnnotations = true,
    };

    public static void Map(RouteGroupBuilder api)
    {
        RouteGroupBuilder config = api.MapGroup("/cameras/{camera}/config").WithTags("Editing").Fails(404);
        config.MapGet("", ReadAsync)
            .Described("getCameraConfig", "A camera's shapes and trackers in the config file, and whether they can be saved.");
        config.MapPatch("", SaveAsync)
            .Described("editCameraConfig", "Saves zones, lines, masks or a promoted challenger into the config file.")
            .Accepts<CameraEdit>(isOptional: true, "application/json").Produces<CameraConfig>()
            .Fails(400, 403, 409, 413, 415, 422, 503);
    }

    private static async Task<CameraConfig> ReadAsync(
        [Description(CameraDescription)] string camera, [FromServices] IConfigEditor editor, HttpContext context)
    {
        CameraConfig config = await editor.ReadAsync(RouteName.Decode(camera), context.RequestAborted);
        return AccessMiddleware.RoleOf(context) == Role.Operator
            ? config
            : config with { ReadOnlyReason = "A viewer cannot save. Log in with an operator's token." };
    }

    private static async Task<IResult> SaveAsync(
        [Description(CameraDescription)] string camera, [FromServices] IConfigEditor editor, HttpContext context)
    {
        if (!context.Request.HasJsonContentType())
        {
            return Results.StatusCode(StatusCodes.Status415UnsupportedMediaType);
        }

        try
        {
            CameraEdit edit = await EditOf(context);
            return Results.Json(await editor.SaveAsync(RouteName.Decode(camera), edit, context.RequestAborted));
        }
        catch (EditRefusedException refused)
        {
            return Problems.Of((int)refused.Refusal, refused.Message);
        }
    }

    private static async Task<CameraEdit> EditOf(HttpContext context)
    {
        try
        {
            return await JsonSerializer.DeserializeAsync<CameraEdit>(context.Request.Body, Strict, context.RequestAborted)
                ?? throw new JsonException();
        }
        catch (JsonException e)
        {
            string place = e.Path is ['$', '.', .. var key] ? $", at {key}" : "";
            throw new InputException($"The body is not an edit{place}. {BodyAdvice.ReplaceLineEndings(" ")}", e);
        }
    }
}
