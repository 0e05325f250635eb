using System.Runtime.InteropServices;
using Microsoft.ML.OnnxRuntime;
using Pipeline.Abstractions;

namespace Detectors.Onnx.Sessions;

/// <summary>Starts ONNX Runtime with its telemetry off. No other code may touch the runtime first.</summary>
internal static partial class OnnxEnvironment
{
    public const string TelemetrySwitch = "ORT_DISABLE_TELEMETRY";

    private static readonly Lazy<OrtEnv> Started = new(CreateEnvironment);

    public static void Start() => _ = Started.Value;

    private static OrtEnv CreateEnvironment()
    {
        // The runtime reads the C library's environment once, as it starts. .NET keeps a copy of its own.
        int failure = OperatingSystem.IsWindows()
            ? PutEnvironment(TelemetrySwitch, "1")
            : SetEnvironment(TelemetrySwitch, "1", 1);
        if (failure != 0)
        {
            throw new InvalidOperationException($"{TelemetrySwitch} could not be set, so ONNX Runtime was not started.");
        }

        try
        {
            // Errors arrive as exceptions; logged as well, they would be printed twice.
            var options =
                new EnvironmentCreationOptions { logId = "cfltrack", logLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL };
            var environment = OrtEnv.CreateInstanceWithOptions(ref options);
            environment.DisableTelemetryEvents();
            return environment;
        }
        catch (TypeInitializationException error)
        {
            throw new InputException(
                $"ONNX Runtime's library for {RuntimeInformation.RuntimeIdentifier} cannot be loaded. "
                + $"Install the build of cfltrack for this platform. {error.GetBaseException().Message}",
                error);
        }
    }

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetEnvironment(string name, string value, int overwrite);

    [LibraryImport("ucrtbase", EntryPoint = "_putenv_s", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int PutEnvironment(string name, string value);
}
