using System.Text;
using Twlas.Bench.Logs;
using Twlas.Tests.Output;
using Twlas.Tests.Support;

namespace Twlas.Tests.Logs;

public sealed class LogParserTests
{
    private static readonly string Range = TwlasLineTests.WithCheck("#T1 range 1 2 3 4567 0 0");

    [Fact]
    public void The_version_1_lines_in_the_manual_read_for_ever()
    {
        const string Log = """
            #T1 fix 100 3 0  12.345678  5.125 -4.250  1.500  03.00 -04.00  00.50 100 400 900 -050  020  010 e1 0 7 4 ~387
            #T1 nofix 100 too_few_anchors 2 ~408
            #T1 note 100 no beacon heard; check the primary ~730
            #T1 health 100 tag tracking 120 ~175
            #T1 count 100 fixes 1187 ~534
            #T1 anchor 100 4 10000 8000 0 1190 1185 12 42 ~397
            #T1 range 1 2 3 12806 16385 16391 ~405
            #T1 options 100 1 0 2 0 0 0 100 200 ~342
            #T1 site 100 3 3 4 10000 8000 0 ~753
            #T1 round 100 3 0 5000000000 9000000000 1000 0 3 0 200000000 2000 25 40 ~111
            """;
        List<LogEntry> entries = Read(Log, out LogParser parser);

        Assert.Equal(10, parser.SoundLines);
        FixEntry fix = new(3, 0, 12.345678, new(5.125, -4.25, 1.5), new(3, -4, 0.5), new(0.001, 0.004, 0.009, -0.0005, 0.0002, 0.0001), false, 7, [4]);
        Assert.Equivalent(fix with { NodeId = 100, LineNumber = 1 }, entries[0], strict: true);
        LogEntry[] expected =
        [
            new NoFixEntry("too_few_anchors", 2), new NoteEntry("no beacon heard; check the primary"), new HealthEntry("tag", "tracking", 120),
            new CounterEntry("fixes", 1187), new AnchorEntry(4, new(10, 8, 0), 1190, 1185, 12, 42), new RangeEntry(2, 3, 12_806, 16_385, 16_391),
        ];
        Assert.Equal(expected, entries[1..7].Select(entry => entry with { NodeId = 0, LineNumber = 0 }));
        LoggedRound logged = Assert.Single(new LoggedRounds().From(entries));
        Assert.Equal((10f, 0.1f), (logged.Site.Anchors[3].XMetres, logged.Options.NoiseMetres));
        Assert.Equivalent(
            new { SiteIndex = 3, RequestRxNetworkStamp = 9_000_001_000, ResponseTxNetworkStamp = 9_200_001_000, ResponseRxLocalStamp = 5_200_002_000, SyncVarianceCm2 = 25, PowerRatio16 = 40 },
            logged.Round.Responses[0]);
        string manual = File.ReadAllText(Path.Combine(Repository.Root, "docs", "outputs.md"));
        Assert.All(Log.Split('\n'), line => Assert.Contains(line, manual, StringComparison.Ordinal));
    }

    [Fact]
    public void Lines_are_found_behind_noise_time_stamps_and_lost_line_ends()
    {
        string log = "ets Jul 29 2019\r\n\n\0\uFFFD#T" + Range + "12:00:01.5 -> " + Range[..12] + Range.TrimEnd() + Range + Range[8..] + Range.TrimEnd();
        List<LogEntry> entries = Read(log, out LogParser parser);

        Assert.Equal([1, 3, 4, 4, 6], entries.Select(entry => entry.LineNumber));
        Assert.Equal((4, 2, 1), (parser.SoundLines, parser.BrokenLines, parser.ForeignLines));
    }

    [Fact]
    public void No_single_changed_or_lost_character_yields_a_wrong_entry()
    {
        string line = new WriterRig().WriteRound().TakeText().TrimEnd();
        for (int at = 0; at < line.Length; at++)
        {
            for (char c = '\0'; c < 256; c++)
            {
                string damaged = line[..at] + (c == line[at] ? "" : c) + line[(at + 1)..];
                List<LogEntry> entries = Read(damaged, out _);
                Assert.All(entries.OfType<FixEntry>(), entry => Assert.Equivalent(Read(line, out _)[0], entry, strict: true));
            }
        }
    }

    [Theory]
    [InlineData("#T2 range 1 2 3 4567 0 0", 0, 1)]
    [InlineData("#T1 weather 1 2", 0, 1)]
    [InlineData("#T1 range 1 2 3", 1, 0)]
    [InlineData("#T1 range 1 2 3 99999999999 0 0", 1, 0)]
    [InlineData("#T1 site 1 0 32 1 0 0 0", 1, 0)]
    [InlineData("#T1 options 1 0 9 0 0 0 0 100 200", 1, 0)]
    [InlineData("#T1 fix 1 0 0 NaN 0 0 0 0 0 0 1 1 1 0 0 0 e0 0 8", 1, 0)]
    public void A_line_that_passes_its_check_but_makes_no_sense_is_counted(string body, int broken, int newer)
    {
        Assert.Empty(Read(TwlasLineTests.WithCheck(body), out LogParser parser));
        Assert.Equal((broken, newer), (parser.BrokenLines, parser.NewerLines));
    }

    [Fact]
    public void Pieces_of_any_size_read_alike_and_an_endless_line_is_bounded()
    {
        string log = new string('x', 100_000) + "\r\n" + Range + Range.Replace("\r\n", "\r") + Range.Replace("\r\n", "\n");
        LogParser parser = new();
        List<LogEntry> entries = [];
        foreach (char c in log)
        {
            parser.Feed([c], entries);
        }

        Assert.Equal(Read(log, out _), entries);
        Assert.Equal([1, 2, 3, 4], entries.Select(entry => entry.LineNumber));
        Assert.Equal(LogParser.MaxLineLength, Assert.IsType<ForeignEntry>(entries[0]).Text.Length);
    }

    [Fact]
    public void A_file_saved_as_utf16_reads_and_its_damage_is_reported_once()
    {
        using ScratchFolder folder = new();
        using StringWriter warnings = new();
        File.WriteAllText(folder.PathOf("a.log"), Range + Range.Replace("4567", "4568") + Range, Encoding.Unicode);

        Assert.Equal(2, LogFile.Read(folder.PathOf("a.log"), warnings).OfType<RangeEntry>().Count());
        Assert.EndsWith("left out 1 damaged line(s) and read 2.", warnings.ToString().TrimEnd(), StringComparison.Ordinal);
        Assert.True(LogFile.IsLog(folder.PathOf("a.log")));
        Assert.False(LogFile.IsLog(folder.Write("b.csv", "host_s,anchor,range_m\n0,1,2\n")));
    }

    private static List<LogEntry> Read(string log, out LogParser parser) => [.. LogFile.Read(new StringReader(log), parser = new LogParser())];
}
