using System.CommandLine;
using Pipeline.Host.Configuration;
using Pipeline.Host.Worker;

namespace Pipeline.Host.Commands;

internal static class ServeCommand
{
    public static Command Create()
    {
        var config = WorkerOptions.Config();
        var urls = WorkerOptions.Urls();
        var command = new Command(
            "serve",
            "Watches the cameras in a config file, and serves the console, the API and metrics. "
                + "Edits to the file apply while it runs.")
        {
            config,
            urls,
        };
        command.SetAction(
            (parsed, _) => WorkerApp.RunAsync(new ConfigLoader(parsed.GetRequiredValue(config)), parsed.GetValue(urls)));
        return command;
    }
}
