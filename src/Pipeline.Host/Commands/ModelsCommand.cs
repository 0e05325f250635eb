using System.CommandLine;
using Pipeline.Abstractions;
using Pipeline.Engine.Models;
using Pipeline.Engine.Options;
using Pipeline.Host.Commands.Batch;
using Pipeline.Host.Models;
using Pipeline.Host.Worker;

namespace Pipeline.Host.Commands;

internal static class ModelsCommand
{
    private const string MirrorVariable = "CFLTRACK_MODEL_MIRROR";

    public static Command Create()
    {
        var command = new Command("models", "Lists the models that can be fetched, and where those that have been are.")
        {
            CreateGet(),
        };
        command.SetAction(parsed => List(ModelStore.FromEnvironment(), parsed.InvocationConfiguration.Output));
        return command;
    }

    private static void List(ModelStore store, TextWriter output)
    {
        foreach (KnownModel model in KnownModel.All)
        {
            output.WriteLine($"{model.Name,-11} {model.Description}");
            output.WriteLine($"{"",-11} {model.License}. {(store.Find(model) is { } path ? $"In {path}" : "Not fetched.")}");
        }

        output.WriteLine();
        output.WriteLine($"\"cfltrack models get NAME\" downloads one into {store.Folders[0]}.");
    }

    private static Command CreateGet()
    {
        var name = new Argument<string>("NAME") { Description = $"{string.Join(", ", KnownModel.All.Select(m => m.Name))}." };
        var mirror = new Option<string>("--mirror")
        {
            HelpName = "URL",
            Description = $"A web folder with copies of the published files. [default: {MirrorVariable}, or the publisher]",
        };
        var command = new Command("get", "Downloads a model and checks its sum, so that \"model: NAME\" works.") { name, mirror };
        command.SetAction((parsed, cancellation) => Task.Run(() =>
        {
            string wanted = parsed.GetRequiredValue(name);
            KnownModel model = KnownModel.Find(wanted) ?? throw new InputException(
                $"There is no model \"{wanted}\". {Spelling.Advice(wanted, KnownModel.All.Select(m => m.Name))}");
            Uri? source = ParseMirror(parsed.GetValue(mirror) ?? Environment.GetEnvironmentVariable(MirrorVariable));
            return Get(model, source, parsed.InvocationConfiguration.Output, cancellation);
        }, cancellation));
        return command;
    }

    private static int Get(KnownModel model, Uri? mirror, TextWriter output, CancellationToken cancellation)
    {
        string folder = ModelStore.FromEnvironment().Folders[0];
        output.WriteLine($"Licence of {model.Name}: {model.License}. See {model.Home}");
        bool fetched = false;
        try
        {
            Terminal.Run(
                run => fetched = new ModelDownloader(folder, mirror) { Progress = run.Progress }
                    .FetchAsync(model, cancellation).GetAwaiter().GetResult(),
                streamsResults: false,
                cancellation);
        }
        catch (IOException error)
        {
            Terminal.Say(error.Message);
            return ExitCode.Failed;
        }

        output.WriteLine($"{(fetched ? "Saved" : "Already have")} {model.PathIn(folder)}, with the right SHA-256.");
        output.WriteLine($"Use it with \"model: {model.Name}\" in a config.");
        return ExitCode.Done;
    }

    // The text is not repeated, as it may hold a password.
    private static Uri? ParseMirror(string? text) => string.IsNullOrEmpty(text) ? null
        : Uri.TryCreate(text, UriKind.Absolute, out Uri? address) && address.Scheme is "http" or "https" ? address
        : throw new InputException($"The mirror, from --mirror or {MirrorVariable}, must be an http:// or https:// address.");
}
