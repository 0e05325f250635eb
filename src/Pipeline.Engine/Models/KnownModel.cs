namespace Pipeline.Engine.Models;

/// <summary>One file of a published model.</summary>
/// <param name="Sha256">In lower-case hexadecimal.</param>
internal sealed record ModelFile(Uri Address, string Sha256)
{
    public string Name => Address.Segments[^1];
}

/// <summary>A published model that <c>cfltrack models get</c> fetches, and that options can then name.</summary>
internal sealed record KnownModel(string Name, string Description, string License, Uri Home, IReadOnlyList<ModelFile> Files)
{
    private const string Yolox = "https://github.com/Megvii-BaseDetection/YOLOX";
    private const string YoloxFiles = Yolox + "/releases/download/0.1.1rc0/";
    private const string NanoTrackFiles = "https://raw.githubusercontent.com/HonglinChu/SiamTrackers/"
        + "248663fde6bf7c40190cf10ee396d5662919ecd3/NanoTrack/models/nanotrackv3/";

    public static IReadOnlyList<KnownModel> All { get; } =
    [
        new("yolox-nano", "Detects people, vehicles and the rest of COCO's 80 classes.", "Apache-2.0, by Megvii", new(Yolox),
        [
            new(new(YoloxFiles + "yolox_nano.onnx"), "c789161ed43c8269fcd4e67c67eeeb4e80c622da2eb296a20bc6007bd18a0b7d"),
        ]),
        new("yolox-tiny", "Detects the same classes, more surely and more slowly.", "Apache-2.0, by Megvii", new(Yolox),
        [
            new(new(YoloxFiles + "yolox_tiny.onnx"), "427cc366d34e27ff7a03e2899b5e3671425c262ea2291f88bb942bc1cc70b0f7"),
        ]),
        new("nanotrack", "Follows one target: NanoTrack v3.", "Apache-2.0, by Honglin Chu",
            new("https://github.com/HonglinChu/SiamTrackers"),
        [
            new(new(NanoTrackFiles + "nanotrack_backbone.onnx"),
                "50be1320abf9384fd3479ea829f95e244cf3f3838190c5ab60c750fb8c1ce828"),
            new(new(NanoTrackFiles + "nanotrack_head.onnx"), "75357903be3f4817c965af16cb5a11fd32b1467f597a408405a98635ac63f61d"),
        ]),
    ];

    /// <summary>A model of several files has a folder of its own, and its name stands for that folder.</summary>
    public bool IsFolder => Files.Count > 1;

    public static KnownModel? Find(string name) =>
        All.FirstOrDefault(model => model.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>What the model's name stands for, in this folder of models.</summary>
    public string PathIn(string folder) => Path.Combine(folder, IsFolder ? Name : Files[0].Name);

    public string PathIn(string folder, ModelFile file) => Path.Combine(folder, IsFolder ? Name : "", file.Name);
}
