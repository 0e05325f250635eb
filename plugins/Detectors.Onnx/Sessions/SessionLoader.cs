using Microsoft.ML.OnnxRuntime;
using Pipeline.Abstractions;

namespace Detectors.Onnx.Sessions;

/// <summary>Makes sessions from a copy of a model in memory, so that a later one does not depend on the file.</summary>
/// <param name="HasFreeSizes">Whether the sessions will see inputs of many sizes.</param>
internal sealed record SessionLoader(string Path, byte[] Content, int Threads, bool HasFreeSizes = false)
{
    /// <exception cref="InputException">The file cannot be read.</exception>
    public static SessionLoader Read(string path, int threads)
    {
        try
        {
            return new SessionLoader(path, File.ReadAllBytes(path), threads);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Unloadable(path, error.Message, error);
        }
    }

    /// <exception cref="InputException">It is not a model that the runtime can run.</exception>
    public InferenceSession Load()
    {
        OnnxEnvironment.Start();

        // A thread count of our own also stops the runtime from pinning its threads to cores.
        using var options = new SessionOptions { IntraOpNumThreads = Threads, InterOpNumThreads = 1 };
        options.LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL;

        // The runtime would plan its memory for each new size, and keep every plan for good.
        options.EnableMemoryPattern = !HasFreeSizes;

        // Idle threads would otherwise spin, on cores that the trackers need.
        options.AddSessionConfigEntry("session.intra_op.allow_spinning", "0");
        options.AddSessionConfigEntry("session.inter_op.allow_spinning", "0");

        // Some exports keep their weights in a second file beside the model.
        options.AddSessionConfigEntry(
            "session.model_external_initializers_file_folder_path", System.IO.Path.GetDirectoryName(Path) ?? "");
        try
        {
            return Content is [] ? throw Unloadable(Path, "The file is empty.") : new InferenceSession(Content, options);
        }
        catch (OnnxRuntimeException error)
        {
            throw Unloadable(Path, $"ONNX Runtime says: {error.Message.Trim()}", error);
        }
    }

    private static InputException Unloadable(string path, string detail, Exception? inner = null) => new(
        $"{path}: cannot be loaded as an ONNX model. Check that it is a whole .onnx file that this user may read; "
        + $"a .pt file must be exported first. {detail}",
        inner);
}
