namespace Pipeline.Web.Access;

internal interface IAccessSource
{
    /// <summary>The settings in force, which a reload replaces.</summary>
    AccessSettings Access { get; }
}
