using System.Drawing;
using System.Runtime.InteropServices;
using Detectors.Onnx;
using Detectors.Onnx.Formats;
using Detectors.Onnx.Sessions;

namespace Detectors.Tests.Onnx;

public sealed partial class SessionTests : ModelTests
{
    private static readonly Size InputSize = new(TestModel.Side, TestModel.Side);

    [Fact]
    public void Cameras_share_one_session_until_the_last_has_gone()
    {
        OnnxDetector first = Open(TestModel.Of(ModelFormat.Yolov8)), second = Open(options: new() { MinScore = 0.5 });
        Assert.Same(first.Session, second.Session);

        first.Dispose();
        first.Dispose();
        Assert.Single(second.Detect(Orange));
        Assert.Throws<ObjectDisposedException>(() => first.Detect(Orange));

        second.Dispose();
        Assert.True(second.Session.IsDisposed);
    }

    [Fact]
    public void A_detector_that_is_refused_keeps_no_share_of_the_session()
    {
        OnnxDetector detector = Open(TestModel.Of(ModelFormat.Yolov8));
        Assert.Throws<InputException>(() => Open(options: new() { Format = ModelFormat.Yunet }));
        detector.Dispose();
        Assert.True(detector.Session.IsDisposed);
    }

    [Fact]
    public void Running_cameras_move_to_a_changed_model_and_keep_the_old_one_while_the_new_is_unusable()
    {
        using OnnxDetector first = Open(TestModel.Of(ModelFormat.Yolov8)), second = Open();
        ModelSession old = first.Session;

        File.Delete(ModelPath);
        Assert.Equal("class2", Assert.Single(first.Detect(Orange)).Class);
        File.WriteAllText(ModelPath, "half written");
        Assert.Equal("class2", Assert.Single(first.Detect(Orange)).Class);

        TestModel.Of(ModelFormat.Yolov5, classes: 80).Save(ModelPath);
        Assert.Equal("toothbrush", Assert.Single(first.Detect(Orange)).Class);
        Assert.False(old.IsDisposed);
        Assert.Equal("toothbrush", Assert.Single(second.Detect(Orange)).Class);
        Assert.True(old.IsDisposed);
        Assert.Same(first.Session, second.Session);
    }

    [Fact]
    public void A_model_behind_a_link_is_reloaded_when_the_target_changes()
    {
        File.CreateSymbolicLink(ModelPath, TestModel.Of(ModelFormat.Yolov8).Save(Scratch["target.onnx"]));
        using var detector = Open();
        TestModel.Of(ModelFormat.Yolov8, classes: 4).Save(Scratch["target.onnx"]);
        Assert.Equal("class3", Assert.Single(detector.Detect(Orange)).Class);
    }

    [Fact]
    public async Task Cameras_are_served_in_order_of_arrival_and_none_overtakes()
    {
        using var detector = Open(TestModel.Of(ModelFormat.Yolov8));
        ModelSession session = detector.Session;
        List<int> served = [];
        List<Task> cameras = [];
        void Ask(int camera) => session.Run(InputSize, _ => served.Add(camera), outputs => outputs.Count);

        session.Lock.Enter(CancellationToken.None);
        foreach (int camera in Enumerable.Range(0, 6))
        {
            cameras.Add(OnOwnThread(() => Ask(camera)));
            await Eventually.True(() => session.Lock.Count == camera + 2);
        }

        session.Lock.Leave();
        Ask(6);
        await Task.WhenAll(cameras);
        Assert.Equal([0, 1, 2, 3, 4, 5, 6], served);
    }

    [Fact]
    public async Task Cameras_at_once_each_get_the_answer_for_their_own_frame()
    {
        TestModel.Of(ModelFormat.Yolov8).Save(ModelPath);
        await Task.WhenAll(Enumerable.Range(0, 4).Select(camera => OnOwnThread(() =>
        {
            using var detector = Open(options: new() { Threads = 2 });
            Frame grey = Solid(64, 64, (byte)(100 + 30 * camera), 128, 128);
            for (int i = 0; i < 25; i++)
            {
                Assert.Equal((84 + 30 * camera) / 219.0, Assert.Single(detector.Detect(grey)).Score, 0.001);
            }
        })));
    }

    [Fact]
    public async Task Disposing_during_a_call_frees_the_session_only_after_it()
    {
        OnnxDetector detector = Open(TestModel.Of(ModelFormat.Yolov8));
        detector.Session.Lock.Enter(CancellationToken.None);
        Task call = OnOwnThread(() => Assert.Single(detector.Detect(Orange)));
        await Eventually.True(() => detector.Session.Lock.Count == 2);

        detector.Dispose();
        Assert.False(detector.Session.IsDisposed);
        detector.Session.Lock.Leave();
        await call;
        Assert.True(detector.Session.IsDisposed);
    }

    [Fact]
    public async Task A_cancelled_call_that_does_not_return_holds_up_no_other_camera_and_is_freed_only_when_it_does()
    {
        using OnnxDetector first = Open(TestModel.Of(ModelFormat.Yolov8)), second = Open();
        ModelSession session = first.Session;
        NativeSession stuck = session.Native!;
        using var giveUp = new CancellationTokenSource();
        using ManualResetEventSlim entered = new(), release = new();
        void Hang(Span<float> tensor)
        {
            entered.Set();
            release.Wait();
        }

        Task call = OnOwnThread(() => session.Run(InputSize, Hang, outputs => outputs.Count, giveUp.Token));
        await Eventually.True(() => entered.IsSet);
        Task waiting = OnOwnThread(() => Assert.Single(second.Detect(Orange)));
        await Eventually.True(() => session.Lock.Count == 2);

        // The fresh session must not need the file.
        File.Delete(ModelPath);
        await giveUp.CancelAsync();
        await waiting;
        Assert.Single(first.Detect(Orange));
        Assert.False(call.IsCompleted || stuck.IsDisposed);

        release.Set();
        await Assert.ThrowsAsync<OperationCanceledException>(() => call);
        Assert.True(stuck.IsDisposed);
        Assert.Equal(0, session.Lock.Count);
        Assert.Single(second.Detect(Orange));
    }

    [Fact]
    public async Task A_call_that_is_cancelled_while_it_waits_leaves_the_queue_and_the_session_stays()
    {
        using OnnxDetector detector = Open(TestModel.Of(ModelFormat.Yolov8));
        NativeSession? native = detector.Session.Native;
        using var giveUp = new CancellationTokenSource();
        detector.Session.Lock.Enter(CancellationToken.None);
        Task call = OnOwnThread(() => detector.Detect(Orange, Orange.Bounds, 1, giveUp.Token));
        await Eventually.True(() => detector.Session.Lock.Count == 2);

        await giveUp.CancelAsync();
        await Assert.ThrowsAsync<OperationCanceledException>(() => call);
        detector.Session.Lock.Leave();
        Assert.Single(detector.Detect(Orange));
        Assert.Same(native, detector.Session.Native);
    }

    [Fact]
    public void Telemetry_is_off_where_native_code_looks()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Reads the environment through libc.");
        using var detector = Open(TestModel.Of(ModelFormat.Yolox));
        Assert.Equal("1", Marshal.PtrToStringUTF8(GetEnvironment("ORT_DISABLE_TELEMETRY")));
    }

    [Fact]
    public void The_plugins_folder_has_the_native_library_of_one_platform()
    {
        var libraries = Directory.GetFiles(Path.Combine(Checkout.Plugins, "Detectors.Onnx"), "*", SearchOption.AllDirectories)
            .Where(file => Path.GetFileNameWithoutExtension(file) is "onnxruntime" or "libonnxruntime");
        Assert.Single(libraries);
    }

    private static Task OnOwnThread(Action action) =>
        Task.Factory.StartNew(action, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    [LibraryImport("libc", EntryPoint = "getenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint GetEnvironment(string name);
}
