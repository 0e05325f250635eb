using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Pipeline.Abstractions;

namespace Pipeline.Web.Http;

internal static class ApiJson
{
    public static JsonSerializerOptions Options { get; } = Configure(new JsonSerializerOptions(JsonSerializerDefaults.Web));

    public static JsonSerializerOptions Configure(JsonSerializerOptions options)
    {
        options.NumberHandling = JsonNumberHandling.Strict;
        options.RespectRequiredConstructorParameters = true;
        options.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.CamelCase));
        options.TypeInfoResolver =
            (options.TypeInfoResolver ?? new DefaultJsonTypeInfoResolver()).WithAddedModifier(WriteEventsAsSinksDo);
        return options;
    }

    private static void WriteEventsAsSinksDo(JsonTypeInfo type)
    {
        foreach (JsonPropertyInfo property in type.Type == typeof(CameraEvent) ? type.Properties : [])
        {
            property.ShouldSerialize = static (_, value) => value is not null;
        }
    }
}
