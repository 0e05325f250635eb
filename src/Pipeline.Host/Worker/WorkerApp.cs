using System.Net.Sockets;
using System.Security.Cryptography;
using Microsoft.Extensions.Hosting.Systemd;
using Microsoft.Extensions.Logging.Console;
using Pipeline.Abstractions;
using Pipeline.Engine.Cameras;
using Pipeline.Engine.Plugins;
using Pipeline.Host.Configuration;
using Pipeline.Host.Editing;
using Pipeline.Host.Metrics;
using Pipeline.Storage;
using Pipeline.Storage.Clips;
using Pipeline.Web;
using Pipeline.Web.Cameras;
using Pipeline.Web.Editing;
using Pipeline.Web.Status;

namespace Pipeline.Host.Worker;

/// <summary>Puts the worker together, and runs it until it is told to stop.</summary>
internal static partial class WorkerApp
{
    /// <param name="urls">Where to listen, in place of the config's <c>urls</c>.</param>
    /// <returns>The exit code.</returns>
    public static async Task<int> RunAsync(ConfigLoader loader, string? urls)
    {
        WorkerSettings settings = loader.Load();
        string[] addresses = ListenAddresses.Choose(urls, settings.Section.Urls);
        await using WebApplication app = CreateBuilder(loader, settings, addresses).Build();
        var loggers = app.Services.GetRequiredService<ILoggerFactory>();
        ILogger logger = loggers.CreateLogger(typeof(WorkerApp));
        using IDisposable pluginLog = PluginLogger.Redirect(loggers.CreateLogger);

        // Opened before anything listens or starts, so that a second worker on this directory is refused cleanly.
        await using EventJournal opened = await Task.Run(app.Services.GetRequiredService<EventJournal>);
        WebSetup.Map(app, context => context.RequestServices.GetRequiredService<MetricsEndpoint>().ServeAsync(context));
        await StartAsync(app);
        foreach (string address in app.Urls)
        {
            LogListening(logger, address, loader.FullPath);
        }

        await app.WaitForShutdownAsync();
        return app.Services.GetRequiredService<ICameraPlacement>().HasFailed ? ExitCode.Failed : ExitCode.Done;
    }

    private static WebApplicationBuilder CreateBuilder(ConfigLoader loader, WorkerSettings settings, string[] addresses)
    {
        // Empty, so that no appsettings.json in the working directory and no stray variable changes the worker.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(
            new() { ContentRootPath = settings.Folder, ApplicationName = "cfltrack" });
        builder.Configuration.AddInMemoryCollection(
            [.. settings.Section.Logging?.AsEnumerable() ?? [], .. settings.Section.Kestrel?.AsEnumerable() ?? []]);
        builder.WebHost.UseKestrel(kestrel => kestrel.Configure(builder.Configuration.GetSection("Kestrel"))).UseUrls(addresses);
        AddSystemd(builder.Services);
        AddLogging(builder);

        builder.Services
            .Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(20))
            .AddSingleton(TimeProvider.System)
            .AddSingleton(loader)
            .AddSingleton(new CurrentSettings(settings))
            .AddSingleton<IWorkerState>(services => services.GetRequiredService<CurrentSettings>())
            .AddSingleton(services => OpenJournal(services, settings))
            .AddSingleton(services => ActivatorUtilities.CreateInstance<ClipStore>(services, settings.DataDirectory))
            .AddHostedService<ClipMetrics>()
            .AddSingleton<WorkerMetrics>()
            .AddSingleton<WorkerSinks>()
            .AddSingleton<LocalCameras>()
            .AddSingleton<ILocalCameraDirectory, LocalCameraDirectory>()
            .AddSingleton<IConfigEditor, ConfigEditor>()
            .AddHostedService<Supervisor>();
        if (settings.Section.Cluster is null)
        {
            builder.Services.AddSingleton<ICameraPlacement, SingleWorkerPlacement>();
        }
        else
        {
            ClusterPlacement.AddTo(builder.Services);
        }

        WorkerAlerts.AddTo(builder.Services);
        MetricsEndpoint.AddTo(builder.Services);
        WebSetup.AddTo(builder, settings.CheckListening(addresses));
        return builder;
    }

    private static EventJournal OpenJournal(IServiceProvider services, WorkerSettings settings) =>
        EventJournal.OpenAsync(
            settings.DataDirectory,
            settings.Section.Store,
            services.GetRequiredService<ILogger<EventJournal>>(),
            TimeProvider.System)
            .GetAwaiter().GetResult();

    private static void AddSystemd(IServiceCollection services)
    {
        services.AddSystemd();

        // That only acts when the parent process is systemd itself, which a wrapper or a container hides.
        if (!SystemdHelpers.IsSystemdService() && !string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NOTIFY_SOCKET")))
        {
            services.AddSingleton<ISystemdNotifier, SystemdNotifier>().AddSingleton<IHostLifetime, SystemdLifetime>();
        }
    }

    private static void AddLogging(WebApplicationBuilder builder) => builder.Logging
        .AddFilter("Microsoft", LogLevel.Warning)

        // Orleans writes pages for each call that meets a dead node. The cluster's own messages say what happened.
        .AddFilter("Orleans", LogLevel.Critical)
        .AddFilter("Polly", LogLevel.Critical)
        .AddFilter("Pipeline.Cluster.Nodes.NodeService", LogLevel.Warning)

        // Request logs hold whole URLs, and a failed start is reported once, by the command.
        .AddFilter("Microsoft.AspNetCore.Hosting.Diagnostics", LogLevel.None)
        .AddFilter("Microsoft.Extensions.Hosting.Internal.Host", LogLevel.Critical)
        .AddConsoleFormatter<LogFormatter, ConsoleFormatterOptions>()
        .AddConsole(console =>
        {
            console.FormatterName ??= LogFormatter.FormatterName;
            console.LogToStandardErrorThreshold = LogLevel.Trace;

            // A reader of the log that stalls must not stall the cameras.
            console.QueueFullMode = ConsoleLoggerQueueFullMode.DropWrite;
        })
        .AddConfiguration(builder.Configuration.GetSection("Logging"));

    private static async Task StartAsync(WebApplication app)
    {
        try
        {
            await app.StartAsync();
        }
        catch (Exception e) when (e is IOException or SocketException && e is not FileNotFoundException)
        {
            throw new InputException(
                $"The worker cannot listen: {e.Message.TrimEnd('.')}. Choose another address with --urls.", e);
        }
        catch (CryptographicException e)
        {
            throw new InputException($"kestrel: the certificate, its key or its password cannot be used. {e.Message}", e);
        }
        catch (OperationCanceledException) when (app.Lifetime.ApplicationStopping.IsCancellationRequested)
        {
            // Told to stop while starting, which is no failure.
        }
    }

    [LoggerMessage(LogLevel.Information, "Listening on {Address} with the config {Path}")]
    private static partial void LogListening(ILogger logger, string address, string path);
}
