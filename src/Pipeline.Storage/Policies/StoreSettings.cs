using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Pipeline.Abstractions;
using Pipeline.Storage.Databases;

namespace Pipeline.Storage.Policies;

/// <summary>The config's <c>store</c> section. All but <see cref="Postgres"/> can change in a reload.</summary>
internal sealed class StoreSettings : IValidatableObject
{
    [Description("Events older than this many days are deleted, once every sink has them, and so are clips.")]
    [Range(0.0, 36_500, MinimumIsExclusive = true)]
    public double RetentionDays { get; set; } = 30;

    [Description("The size of the local database and the clips together. Above it the oldest are deleted, delivered or not.")]
    [Range(1, int.MaxValue)]
    public int MaxMegabytes { get; set; } = 1024;

    [Description("Whether a JPEG is kept with each event.")]
    public bool Snapshots { get; set; } = true;

    [Description("A PostgreSQL database that keeps the events of all nodes: Host=...;Database=... or postgres://HOST/DATABASE.")]
    [Secret]
    public string? Postgres { get; set; }

    [Description("The size of the events in PostgreSQL, for all nodes together. Above it the oldest are deleted.")]
    [Range(1, int.MaxValue)]
    public int PostgresMaxMegabytes { get; set; } = 102_400;

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext) =>
        Postgres is not null && PostgresAddress.Parse(Postgres) is null ? [new(PostgresAddress.Advice, [nameof(Postgres)])] : [];
}
