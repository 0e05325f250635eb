using System.Text.Json;

namespace Host.Tests.Api;

[Collection(nameof(ApiWorker))]
public sealed class OpenApiTests(ApiWorker shared)
{
    private readonly WorkerProcess _worker = shared.Worker;

    [Theory]
    [InlineData("gate", ApiWorker.Viewer)]
    [InlineData("dead", ApiWorker.Viewer)]
    [InlineData("nowhere", ApiWorker.Viewer)]
    [InlineData("gate", "")]
    public async Task Every_reply_has_a_documented_status_type_and_shape(string camera, string token)
    {
        JsonElement document = await _worker.Get("openapi.json");
        string track = (await _worker.Get("cameras/gate/tracks")).At("tracks")[0].At("id").ToString();
        string stored = (await _worker.Get("events?limit=1")).At("events")[0].Text("id")!;

        foreach (JsonProperty path in document.At("paths").EnumerateObject())
        {
            string address =
                path.Name.Replace("{camera}", camera).Replace("tracks/{id}", $"tracks/{track}").Replace("{id}", stored);
            foreach (JsonProperty operation in path.Value.EnumerateObject())
            {
                using HttpResponseMessage reply = await _worker.Send(operation.Name, address, token);
                string? type = reply.Content.Headers.ContentType?.MediaType;
                string place = $"{operation.Name} {address} {(int)reply.StatusCode} {type}";
                Assert.True(
                    operation.Value.At("responses").TryGetProperty($"{(int)reply.StatusCode}", out JsonElement response), place);
                Assert.True(response.At("content").TryGetProperty(type!, out JsonElement content), place);
                if (type!.EndsWith("json", StringComparison.Ordinal) && operation.Name != "head")
                {
                    Assert.Empty(Misfits(
                        JsonElement.Parse(await reply.Content.ReadAsStringAsync()), content.At("schema"), document, place));
                }
            }
        }
    }

    // Stricter than JSON Schema: a property or a type that the document leaves out is a misfit too.
    private static IEnumerable<string> Misfits(JsonElement value, JsonElement schema, JsonElement document, string place)
    {
        if (schema.TryGetProperty("$ref", out JsonElement reference))
        {
            return Misfits(value, document.At(reference.GetString()!.Split('/')[1..]), document, place);
        }

        if (schema.TryGetProperty("oneOf", out JsonElement choices))
        {
            return choices.EnumerateArray().Select(choice => Misfits(value, choice, document, place))
                .MinBy(found => found.Count())!;
        }

        if (schema.TryGetProperty("enum", out JsonElement allowed))
        {
            return allowed.EnumerateArray().Any(choice => JsonElement.DeepEquals(choice, value))
                ? []
                : [$"{place}: {value} is not listed"];
        }

        string[] types = value.ValueKind switch
        {
            JsonValueKind.True or JsonValueKind.False => ["boolean"],
            JsonValueKind.Number when value.TryGetInt64(out _) => ["integer", "number"],
            var kind => [kind.ToString().ToLowerInvariant()],
        };
        if (!schema.TryGetProperty("type", out JsonElement declared) || !types.Any(declared.GetRawText().Contains))
        {
            return [$"{place}: a {types[0]} does not fit {schema}"];
        }

        return value.ValueKind == JsonValueKind.Array
            ? value.EnumerateArray().SelectMany(item => Misfits(item, schema.At("items"), document, place))
            : value.ValueKind == JsonValueKind.Object ? PropertyMisfits(value, schema, document, place)
            : [];
    }

    private static IEnumerable<string> PropertyMisfits(JsonElement value, JsonElement schema, JsonElement document, string place)
    {
        IEnumerable<string> missing = schema.TryGetProperty("required", out JsonElement required)
            ? required.EnumerateArray().Where(name => !value.TryGetProperty(name.GetString()!, out _))
                .Select(name => $"{place} lacks {name}")
            : [];
        return missing.Concat(value.EnumerateObject().SelectMany(property =>
            (schema.TryGetProperty("properties", out JsonElement known)
                && known.TryGetProperty(property.Name, out JsonElement inner))
            || schema.TryGetProperty("additionalProperties", out inner)
                ? Misfits(property.Value, inner, document, $"{place}.{property.Name}")
                : [$"{place}.{property.Name} is not documented"]));
    }
}
