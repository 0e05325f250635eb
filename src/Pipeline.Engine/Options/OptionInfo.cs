using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Reflection;
using System.Text.Json;
using Pipeline.Abstractions;

namespace Pipeline.Engine.Options;

/// <summary>One key of an options class, as users write it and as help and schemas describe it.</summary>
internal sealed class OptionInfo(PropertyInfo property)
{
    public PropertyInfo Property => property;

    public string Key { get; } = KeyFor(property.Name);

    /// <summary>The type of the value, without <see cref="Nullable{T}"/>.</summary>
    public Type Type { get; } = Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;

    public string Description => property.GetCustomAttribute<DescriptionAttribute>()?.Description ?? "";

    public RangeAttribute? Range => property.GetCustomAttribute<RangeAttribute>();

    public bool IsRequired => property.IsDefined(typeof(RequiredAttribute));

    public bool IsSecret => property.IsDefined(typeof(SecretAttribute));

    public bool IsExistingFile => property.IsDefined(typeof(ExistingFileAttribute));

    public ModelPathAttribute? ModelPath => property.GetCustomAttribute<ModelPathAttribute>();

    public bool IsInline => property.IsDefined(typeof(InlineAttribute));

    public bool IsShorthand => property.IsDefined(typeof(ShorthandAttribute));

    public static IReadOnlyList<OptionInfo> Of(Type optionsType) =>
    [
        .. optionsType.GetProperties(BindingFlags.Public | BindingFlags.Instance)
            .Where(p => p.SetMethod is { IsPublic: true } && p.GetIndexParameters().Length == 0)
            .Select(p => new OptionInfo(p)),
    ];

    public static string KeyFor(string memberName) => JsonNamingPolicy.CamelCase.ConvertName(memberName);

    /// <summary>The type of the items if <paramref name="type"/> is an array or a list.</summary>
    public static Type? ItemType(Type type) =>
        type.IsArray ? type.GetElementType()
        : type.GenericTypeArguments is [var item] && type.IsAssignableFrom(typeof(List<>).MakeGenericType(item)) ? item
        : null;

    /// <summary>The type of the values if <paramref name="type"/> maps names to them.</summary>
    public static Type? NamedItemType(Type type) =>
        type.GenericTypeArguments is [_, var item]
            && type.IsAssignableFrom(typeof(Dictionary<,>).MakeGenericType(typeof(string), item))
            ? item
            : null;
}

/// <summary>Marks a plugin whose name and options are written among the keys of the class that holds it.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class InlineAttribute : Attribute;
