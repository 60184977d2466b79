using System.Text;
using Twlas.Bench.Cli;
using Twlas.Bench.Tables;
using Twlas.Tests.Support;

namespace Twlas.Tests.Tables;

public sealed class TableReaderTests : IDisposable
{
    private const string Clean = "anchor,x_m,y_m\n1,-1.5,2.25\nTür,3,4\n";

    private readonly ScratchFolder _folder = new();
    private readonly StringWriter _warnings = new();

    public void Dispose()
    {
        _folder.Dispose();
        _warnings.Dispose();
    }

    [Theory]
    [InlineData(Clean)]
    [InlineData("anchor,x_m,y_m\r\n1,-1.5,2.25\r\nTür,3,4")]
    [InlineData("anchor,x_m,y_m\r1,-1.5,2.25\rTür,3,4\r")]
    [InlineData("anchor;x_m;y_m\n1;-1,5;2,25\nTür;3;4\n")]
    [InlineData("anchor\tx_m\ty_m\n1\t-1,5\t2,25\nTür\t3\t4\n")]
    [InlineData("sep=;\nanchor;x_m;y_m;\n1;-1.5;2.25;\nTür;3;4;\n;;;\n")]
    [InlineData("Hall 2, surveyed \"today\n\nY (m), X_M , Anchor\n2.25, -1.5, 1\n  \n4, 3, Tür\n")]
    [InlineData("\"anchor\", \"x_m\", \"y_m\"\n\"1\", \"-1,5\", \"2,25\"\n\"Tür\", \"3\", \"4\"\n")]
    [InlineData("```csv\n# anchor,x_m,y_m\n1.0,\u22121.5,225e-2\n# moved\nTür,3,4\n```\n")]
    [InlineData("anchor,x_m,y_m\n01,-1.5,2.25\n\uFEFFanchor,x_m,y_m\nTür,3,4\nTotal,1.5,6.25\nMax,3,4\n\0\0\0")]
    [InlineData("anchor,note,x_m,y_m\n1,\"two\nlines, quoted\",-1.5,2.25\nTür,a 5\" nail,3,4\n")]
    public void A_table_as_people_save_it_reads_like_the_clean_one(string text) => AssertClean(_folder.Write("a.csv", text));

    [Theory]
    [InlineData(65001, true)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(1201, false)]
    [InlineData(12000, true)]
    [InlineData(1252, false)]
    public void Any_encoding_reads_like_utf8(int codePage, bool withMark)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        File.WriteAllBytes(_folder.PathOf("a.csv"), [.. withMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean)]);
        AssertClean(_folder.PathOf("a.csv"));
    }

    [Theory]
    [InlineData("", "a.csv: is empty")]
    [InlineData("PK\u0003\u0004....", "a.csv: is a workbook")]
    [InlineData("title\nanchor,x_m\n1,2\n", "a.csv:2: no column 'y_m' among 'anchor, x_m'")]
    [InlineData("anchor,x_m,y_m\n\n", "a.csv:1: there are no rows")]
    [InlineData("anchor,x_m,y_m,x_m\n1,2,3,4\n", "a.csv:1: columns 2 and 4 are both called 'x_m'")]
    [InlineData("title\r\n\r\nanchor,x_m,y_m\r\n\r\n1,NaN,2\r\n", "a.csv:5: x_m is 'NaN', not a finite number")]
    [InlineData("x_m,y_m,anchor\n#DIV/0!,2,1\n1,2,3\n", "a.csv:2: x_m is '#DIV/0!', not a finite number")]
    [InlineData("anchor,x_m,y_m\n1,1e999,2\n", "a.csv:2: x_m is '1e999', not a finite number")]
    [InlineData("anchor,x_m,y_m\n1,1e9,2\n", "a.csv:2: x_m is '1e9', outside")]
    [InlineData("anchor,x_m,y_m,n\n1,1,2,\"a\nb\"\n2,1\n", "a.csv:4: y_m is empty")]
    [InlineData("anchor,x_m,y_m\n1,1,5,2,5\n", "a.csv:2: the row has 5 cells but the header has 3")]
    [InlineData("anchor,x_m,y_m\n1,\"1,234\",2\n", "a.csv:2: x_m is '1,234', where the comma may mark decimals or thousands")]
    [InlineData("anchor;x_m;y_m\n1;1.234;2\n2;1,5;2\n", "a point (line 2) and with a comma (line 3)")]
    [InlineData("anchor,x_m,y_m,n\n1,1,2,\"open\n2,1,2,\n3,1,2,\n", "a.csv:2: a quotation mark")]
    [InlineData("anchor,x_m,y_m\nDoor,1,2\n2,3,4\ndoor,5,6\n", "a.csv:4: anchor 'door' is already on line 2")]
    [InlineData("anchor,x_m,y_m,z_mm\n1,1,2,3000\n", "a column 'z_mm' but no 'z_m'")]
    public void A_fault_is_named_with_its_file_and_line(string text, string expected) =>
        Assert.Contains(expected, Assert.Throws<BadInputException>(() => AnchorFile.Read(_folder.Write("a.csv", text), _warnings)).Message);

    [Theory]
    [InlineData(65_530, null)]
    [InlineData(65_531, "a.csv:2: the line is longer than the limit of 65,536")]
    public void A_line_has_a_stated_limit(int noteLength, string? expected)
    {
        string path = _folder.Write("a.csv", "anchor,x_m,y_m,note\n1,2,3," + new string('n', noteLength) + "\n");
        string? message = Record.Exception(() => AnchorFile.Read(path, _warnings))?.Message;
        Assert.True(expected is null ? message is null : message?.Contains(expected) == true, message);
    }

    [Fact]
    public void A_missing_file_and_a_folder_are_bad_input()
    {
        Assert.Contains("no such file", Assert.Throws<BadInputException>(() => TextFile.Open(_folder.PathOf("none.csv"))).Message);
        Assert.Contains("is a folder", Assert.Throws<BadInputException>(() => TextFile.Open(_folder.Root)).Message);
    }

    [Fact]
    public void Skipping_a_row_that_could_be_data_is_announced()
    {
        AnchorFile file = AnchorFile.Read(_folder.Write("a.csv", "anchor,x_m,y_m\nMax,1,2\n#2,3,4\nSum,4,6\n"), _warnings);
        Assert.Equal("Max", Assert.Single(file.Anchors).Name);
        Assert.Contains("a.csv:3: skipped a row that starts with #", _warnings.ToString());
        Assert.Contains("a.csv:4: skipped the summary row 'Sum'", _warnings.ToString());
    }

    [Fact]
    public void Renamed_columns_are_found_and_long_times_keep_their_digits()
    {
        string path = _folder.Write("a.csv", "%time,field.id\n1734501485317590607,12.0\n");
        using TableReader table = TableReader.Open(path, ["host_s"], _warnings, new Dictionary<string, string> { ["host_s"] = "%time", ["anchor"] = "field.id" });
        Assert.True(table.Read());
        Assert.Equal(1734501485317590607m, table.ExactNumber(table.Column("host_s")));
        Assert.Equal(12, table.WholeNumber(table.Column("anchor")));
        Assert.False(table.Read());
    }

    [SkippableFact]
    public void A_real_log_with_summary_rows_gives_the_mean_that_those_rows_state()
    {
        using TableReader table = TableReader.Open(Repository.Recording("as-saved/hanyang_10m.csv"), ["distance"], _warnings);
        List<double> distances = [];
        while (table.Read())
        {
            distances.Add(table.Number(table.Column("distance")));
        }

        Assert.Equal(10.079472988888888, distances.Average(), 1e-9);
    }

    [Fact]
    public void The_first_calibration_format_still_opens()
    {
        AnchorFile anchors = AnchorFile.Read(_folder.Write("a.csv", "anchor,x_m,y_m\n1,0,0\n2,1,0\n3,0,1\n"), _warnings);
        CalibrationFile file = CalibrationFile.Read(_folder.Write("c.csv", "anchor,bias_m,noise_m,antenna_delay_ticks\n3,0.1407,0.1000,16415\n1,-0.2,,\n"), _warnings);
        Assert.Equal([-0.2, 0, 0.1407], file.BiasesMetres(anchors));
        Assert.Equal(new CalibrationRow("3", 0.1407, 0.1, 16415, 2), file.Find("3"));
    }

    [Theory]
    [InlineData("anchor;bias_m;antenna_delay_ticks\n1;0,3;16,449\n", "c.csv:2: antenna_delay_ticks is '16,449', not a whole number")]
    [InlineData("anchor,bias_m\n1,0.3\n1.0,0.2\n", "c.csv:3: anchor '1' is already on line 2")]
    [InlineData("anchor,bias_m\n1,0.3\n9,0.2\n", "c.csv:3: anchor '9' is not in")]
    public void A_doubtful_calibration_is_refused(string text, string expected)
    {
        AnchorFile anchors = AnchorFile.Read(_folder.Write("a.csv", Clean), _warnings);
        Assert.Contains(expected, Assert.Throws<BadInputException>(() => CalibrationFile.Read(_folder.Write("c.csv", text), _warnings).BiasesMetres(anchors)).Message);
    }

    [Fact]
    public void Written_text_cannot_become_a_formula_and_reads_back_unchanged()
    {
        string[] names = ["=1+1", "@SUM(A1)", "a;=b", "-3", "say \"hi\""];
        using (StreamWriter file = new(_folder.PathOf("a.csv")))
        using (TableWriter table = new(file, "anchor", "x_m", "y_m", "note"))
        {
            Array.ForEach(names, name => table.Text(name).Number(-0.0001, 2).Number(-1.5).Number(double.NaN, 1).EndRow());
        }

        Assert.Equal(
            "anchor,x_m,y_m,note\n'=1+1,0.00,-1.5,\n'@SUM(A1),0.00,-1.5,\n\"a;=b\",0.00,-1.5,\n-3,0.00,-1.5,\n\"say \"\"hi\"\"\",0.00,-1.5,\n",
            File.ReadAllText(_folder.PathOf("a.csv")));
        Assert.Equal(names, AnchorFile.Read(_folder.PathOf("a.csv"), _warnings).Anchors.Select(anchor => anchor.Name));
    }

    private void AssertClean(string path)
    {
        AnchorFile file = AnchorFile.Read(path, _warnings);
        Assert.Equal([new AnchorRow("1", -1.5, 2.25, 0), new AnchorRow("Tür", 3, 4, 0)], file.Anchors.Select(anchor => anchor with { Line = 0 }));
        Assert.False(file.HasHeights);
    }
}
