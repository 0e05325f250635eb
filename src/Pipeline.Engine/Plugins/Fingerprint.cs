using System.Collections;
using System.Security.Cryptography;
using System.Text;
using Microsoft.Extensions.Configuration;
using Pipeline.Engine.Options;

namespace Pipeline.Engine.Plugins;

/// <summary>
/// Compares settings by content, lists and nested classes included, without keeping their secrets in the result.
/// </summary>
internal static class Fingerprint
{
    public static string Of(object? settings)
    {
        var text = new StringBuilder();
        Append(text, settings);
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text.ToString())));
    }

    private static void Append(StringBuilder text, object? value)
    {
        text.Append('(');
        if (value is not null && OptionText.IsScalar(value.GetType()))
        {
            string scalar = OptionText.Format(value);
            text.Append(scalar.Length).Append(':').Append(scalar);
        }
        else
        {
            foreach (object? part in Parts(value))
            {
                Append(text, part);
            }
        }

        text.Append(')');
    }

    private static IEnumerable Parts(object? value) => value switch
    {
        null => Array.Empty<object>(),
        IConfigured plugin => new[] { plugin.Name, plugin.Options },
        IConfigurationSection section => section.AsEnumerable().Select(pair => new[] { pair.Key, pair.Value }),
        IDictionary named => named.Keys.Cast<object>().Select(key => new[] { key, named[key] }),
        IEnumerable items => items,
        _ => OptionInfo.Of(value.GetType()).Select(option => option.Property.GetValue(value)),
    };
}
