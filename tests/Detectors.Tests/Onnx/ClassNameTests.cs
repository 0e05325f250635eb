using System.Text;
using Detectors.Onnx;
using Detectors.Onnx.Classes;
using Detectors.Onnx.Formats;

namespace Detectors.Tests.Onnx;

public sealed class ClassNameTests : ModelTests
{
    private static readonly string[] Names = ["person", "café table", "car"];

    [Theory]
    [InlineData("person\ncafé table\ncar")]
    [InlineData("\r\n  Person \r\n\r\nCAFÉ\u00A0 TABLE\t\r\nNaN\r\ncar;;\r\n,,\r\n")]
    [InlineData("# Our model\nperson\ncafé table\ncar\n")]
    [InlineData("Gate model, March\nName\nperson\ncafé table\ncar\n")]
    [InlineData("person, café table, car\n")]
    [InlineData("\"person\"\r\"café table\"\r'car'\r")]
    [InlineData("0 person\n1  café table\n2 car\n")]
    [InlineData("names:\n  0: person\n  1: 'café table'\n  2: car\n")]
    [InlineData("sep=;\nGate model\nNr;Klasse\n3;car\n1;person\n2;\"café table\"\n")]
    [InlineData("id\tname\n0\tperson\n1\tcafé table\n2\tcar\n")]
    [InlineData("colour,name,id\n,car,2.0\n\"1,2,3\",person,0.0\nred,café table,1.0\n")]
    [InlineData("name;note\nperson;\ncafé table;outside\ncar;\n")]
    public void A_list_reads_the_same_however_it_was_saved(string text)
    {
        Encoding[] encodings = [new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode];
        foreach (Encoding encoding in encodings)
        {
            File.WriteAllText(Scratch["classes.txt"], text, encoding);
            Assert.Equal(Names, ClassListFile.Read(Scratch["classes.txt"], 3));
        }
    }

    [Theory]
    [InlineData("label", "box", "name")]
    [InlineData("30 km/h", "50 km/h", "70 km/h")]
    [InlineData("0", "1", "2")]
    public void Names_that_look_like_headings_or_numbers_stay_names(params string[] names) =>
        Assert.Equal(names, ClassListFile.Read(Scratch.Write("classes.txt", string.Join('\n', names)), 3));

    [Theory]
    [InlineData("", ": 0 class names, but the model has 3")]
    [InlineData("a\nb\n", ": 2 class names, but the model has 3")]
    [InlineData("\nMy list\na\nb\nc\n", "If line 2 is a title")]
    [InlineData("0 background\n1 a\n2 b\n3 c\n", ": 4 class names")]
    [InlineData("0 a\n1 b\n1 c\n", "line 3: number 1 is repeated")]
    [InlineData("0 a\n5 b\n1 c\n", "line 2: number 5")]
    [InlineData("a\nb,red\nc\n", "line 2: more than one name")]
    [InlineData("a\nb\nc\u001B[0m\n", "line 3: the name has a control character")]
    [InlineData("id,name\n0,a\n1,\n2,c\n", "line 3: no name in column 2")]
    public void An_ambiguous_list_is_refused_with_the_file_and_the_cause(string text, string cause)
    {
        string path = Scratch.Write("classes.txt", text);
        string message = Assert.Throws<InputException>(() => ClassListFile.Read(path, 3)).Message;
        Assert.StartsWith(path, message);
        Assert.Contains(cause, message);
    }

    [Fact]
    public void Any_text_gives_one_name_for_each_class_or_a_clear_error()
    {
        string[] pieces =
            ["\n", "\n", "\n", "0", "1", "2", "99999999999", " ", ",", ";", "\t", "\"", "'", ":", "#", "name", "a", "٣"];
        var random = new Random(1);
        int accepted = 0;
        for (int i = 0; i < 1000; i++)
        {
            string path = Scratch.Write("classes.txt", string.Concat(random.GetItems(pieces, random.Next(14))));
            int count = random.Next(1, 4);
            try
            {
                string[] names = ClassListFile.Read(path, count);
                Assert.Equal(count, names.Count(name => !string.IsNullOrWhiteSpace(name)));
                accepted++;
            }
            catch (InputException error)
            {
                Assert.StartsWith(path, error.Message);
            }
        }

        Assert.InRange(accepted, 100, 900);
    }

    [Theory]
    [InlineData("{0: 'Hat', 1: \"driver's cab\", 2: 'vest'}")]
    [InlineData("['Hat', \"driver's cab\", 'vest']")]
    [InlineData("{\"0\": \"Hat\", \"1\": \"driver's cab\", \"2\": \"vest\"}")]
    public void Names_come_from_the_model_unless_a_file_gives_them(string stored)
    {
        var model = TestModel.Of(ModelFormat.Yolov8);
        model.Metadata["names"] = stored;
        using OnnxDetector own = Open(model),
            renamed = Open(options: new() { ClassNames = Scratch.Write("classes.txt", "a\nb\nc") });
        Assert.Equal(["hat", "driver's cab", "vest"], own.Classes);
        Assert.Equal("c", Assert.Single(renamed.Detect(Orange)).Class);
    }

    [Fact]
    public void Stored_names_expose_a_format_that_miscounts_the_classes()
    {
        var model = TestModel.Of(ModelFormat.Yolov8);
        model.Metadata["names"] = "['a', 'b', 'c']";
        var error = Assert.Throws<InputException>(() => Open(model, new() { Format = ModelFormat.Yolov5 }));
        Assert.Contains("names 3 classes, but its output has 2", error.Message);
    }
}
