namespace Pipeline.Engine.Options;

/// <summary>Marks the key that a section takes when it is written as one value, as in <c>clips: true</c>.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class ShorthandAttribute : Attribute;
