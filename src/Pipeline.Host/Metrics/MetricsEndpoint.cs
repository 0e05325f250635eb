using OpenTelemetry.Metrics;
using Pipeline.Engine.Rules;
using Pipeline.Host.Configuration;

namespace Pipeline.Host.Metrics;

/// <summary>Serves <c>/metrics</c> through OpenTelemetry's Prometheus exporter, without the series of what has gone.</summary>
internal sealed class MetricsEndpoint(IServiceProvider services, MeterScopes scopes, TimeProvider time) : BackgroundService
{
    private const int InstrumentsPerCamera = 32;

    // Room is reserved for this many label sets in each instrument, and each camera has its own instruments.
    private const int FewLabelSets = 16;
    private const int LabelSetsOfSinks = 1024;
    private const int LabelSetsOfRules = 8 * RuleSettings.MaxRulesOfAKind;
    private const int LabelSetsByClass = 2 * RuleSettings.MaxRulesOfAKind * (RuleCounters.MostClasses + 1);
    private const int LabelSetsOfAlerts = 8192;

    private static readonly TimeSpan SweepInterval = TimeSpan.FromSeconds(15);

    private readonly SemaphoreSlim _collecting = new(1);
    private readonly RequestDelegate _export = new ApplicationBuilder(services)
        .UseOpenTelemetryPrometheusScrapingEndpoint(_ => true).Build();

    public static void AddTo(IServiceCollection services)
    {
        services.AddSingleton<MeterScopes>().AddSingleton<MetricsEndpoint>()
            .AddHostedService(s => s.GetRequiredService<MetricsEndpoint>());
        services.AddOpenTelemetry().WithMetrics(metrics => metrics
            .AddMeter(MeterScopes.MeterName)
            .AddRuntimeInstrumentation()
            .SetMaxMetricStreams(2 * ConfigLimits.Cameras * InstrumentsPerCamera)
            .AddView(instrument => instrument switch
            {
                // Prometheus keeps the ending _count for histograms.
                { Name: var name } when name.EndsWith(".count", StringComparison.Ordinal) => MetricStreamConfiguration.Drop,

                // By type, it would gain a series with each new kind of fault, for as long as the worker runs.
                { Name: "dotnet.exceptions" } => new() { TagKeys = [], CardinalityLimit = FewLabelSets },
                { Meter: { Name: MeterScopes.MeterName, Version.Length: > 0 } } => new MetricStreamConfiguration
                {
                    CardinalityLimit = instrument.Name switch
                    {
                        CameraInstruments.Occupancy or RuleCounters.Crossings or RuleCounters.Entries => LabelSetsOfRules,
                        RuleCounters.CrossingsByClass or RuleCounters.EntriesByClass => LabelSetsByClass,
                        _ => FewLabelSets,
                    },
                },
                { Name: WorkerMetrics.AlertsFired or WorkerMetrics.AlertArmed } => new() { CardinalityLimit = LabelSetsOfAlerts },
                { Meter.Name: MeterScopes.MeterName } => new() { CardinalityLimit = LabelSetsOfSinks },
                _ => new() { CardinalityLimit = 100 },
            })
            .AddPrometheusExporter(exporter =>
            {
                exporter.ScopeInfoEnabled = false;
                exporter.TargetInfoEnabled = false;
                exporter.ScrapeResponseCacheDurationMilliseconds = 0;
            }));
    }

    public async Task ServeAsync(HttpContext context)
    {
        // Into memory first, so that a scraper that reads slowly holds up no other.
        using var body = new MemoryStream();
        HttpResponse collected = await CollectAsync(body, context.Request.Headers.Accept, context.RequestAborted);
        context.Response.StatusCode = collected.StatusCode;
        context.Response.ContentType = collected.ContentType;
        await context.Response.Body.WriteAsync(body.GetBuffer().AsMemory(0, (int)body.Length), context.RequestAborted);
    }

    // Ended meters are only freed by a collection, and there may be no Prometheus to ask for one.
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(SweepInterval, time);
        using var onStop = stoppingToken.Register(timer.Dispose);
        while (await timer.WaitForNextTickAsync(CancellationToken.None))
        {
            await CollectAsync(body: null, accept: null, CancellationToken.None);
        }
    }

    private async Task<HttpResponse> CollectAsync(Stream? body, string? accept, CancellationToken cancellation)
    {
        var context = new DefaultHttpContext { RequestServices = services };
        await _collecting.WaitAsync(cancellation);
        try
        {
            if (scopes.EndUnused())
            {
                await _export(new DefaultHttpContext { RequestServices = services });
            }

            if (body is not null)
            {
                context.Request.Headers.Accept = accept;
                context.Response.Body = body;
                await _export(context);
                await context.Response.CompleteAsync();
            }

            return context.Response;
        }
        finally
        {
            _collecting.Release();
        }
    }
}
