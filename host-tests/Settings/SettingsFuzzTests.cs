using System.Text;
using Twlas.Metering;
using Twlas.Output;
using Twlas.Settings;
using Twlas.Tests.Output;
using Xunit.Abstractions;

namespace Twlas.Tests.Settings;

public sealed class SettingsFuzzTests(ITestOutputHelper log)
{
    private static readonly byte[] Syntax = "=,;.:#/-+ \r\n0019xt[]\0"u8.ToArray();

    [Fact]
    public void A_million_random_and_mutated_files_give_settings_or_one_line_of_refusal()
    {
        string[] lines = [.. SettingsParserTests.Tag.Split('\n')[3..], .. SettingsParserTests.Primary.Split('\n')[2..], "survey=1,2,3", "output=px4", "anchor.9=1,5; 2; 3"];
        string[] starts = ["role=tag\nid=1\n", "role=diagnostic\nid=1\n", "role=primary\nid=1\n", ""];
        Random random = new(6);
        WriterRig rig = new();
        int accepted = 0;
        long mostInstructions = 0;
        for (int i = 0; i < 1_000_000; i++)
        {
            string text = i % 200 == 0 ? SettingsParserTests.Tag : i % 200 == 1 ? SettingsParserTests.Primary
                : starts[random.Next(starts.Length)] + string.Join('\n', random.GetItems(lines, random.Next(1, 4)));
            byte[] file = Mutate((i % 16 == 2 ? Encoding.Unicode : Encoding.UTF8).GetBytes(text), random);
            long before = Meter.Instructions;
            NodeSettings? settings = SettingsParser.Parse(file, out string error);
            mostInstructions = Math.Max(mostInstructions, Meter.Instructions - before);
            if ((settings is null) == (error.Length == 0) || error.AsSpan().ContainsAnyExceptInRange(' ', '~'))
            {
                Assert.Fail($"{Convert.ToHexString(file)} gave '{error}'");
            }

            if (settings is not null && accepted++ % 100 == 0)
            {
                FixWriter.Create(settings, rig, rig).Write(rig.Fix, rig.Round);
            }
        }

        log.WriteLine($"{accepted} accepted; at most {mostInstructions} instructions");
        Assert.InRange(accepted, 10_000, 500_000);
        Assert.InRange(mostInstructions, 1, 200_000);
    }

    private static byte[] Mutate(byte[] clean, Random random)
    {
        if (random.Next(20) == 0)
        {
            random.NextBytes(clean);
            return clean;
        }

        List<byte> file = [.. clean];
        for (int edits = random.Next(1, 4); edits > 0 && file.Count > 0; edits--)
        {
            // Most edits go to the later half, so that parsing gets that far.
            int at = Math.Max(random.Next(file.Count), random.Next(file.Count));
            byte value = random.Next(4) == 0 ? (byte)random.Next(256) : Syntax[random.Next(Syntax.Length)];
            switch (random.Next(5))
            {
                case 0: file[at] = value; break;
                case 1: file.Insert(at, value); break;
                case 2: file.RemoveRange(at, random.Next(Math.Min(12, file.Count - at)) + 1); break;
                case 3: file.InsertRange(at, Enumerable.Repeat(value, random.Next(25))); break;
                default: file[at] ^= (byte)(1 << random.Next(8)); break;
            }
        }

        return [.. file];
    }
}
