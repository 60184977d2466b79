using Twlas.Bench.Reporting;
using Twlas.Simulation.Engine;
using static Twlas.Bench.Simulate.SummaryText;

namespace Twlas.Bench.Simulate;

/// <summary>Lays out report.html.</summary>
internal static class ReportPage
{
    private static readonly string[] NotWork = [RunSummary.NameOf(Activity.Idle), RunSummary.NameOf(Activity.Waiting), RunSummary.NameOf(Activity.LightSleep)];

    public static string Of(Simulator simulator, RunSummary run, FixSampler fixes, Stretch stretch)
    {
        HtmlPage page = new($"Simulation of {run.Scenario}", $"{Headline(run)}. The firmware ran against simulated radios and a modelled processor, not on a board.");
        if ((run.Tags ?? run.Listeners) is { } lead)
        {
            page.Figures(
                ("Position RMSE", Figure(lead.PositionRmseM, "0.000", "m")),
                ("Velocity RMSE", Figure(lead.VelocityRmseMps, "0.00", "m/s")),
                ("Clock RMSE", Figure(lead.ClockRmseNs, "0.00", "ns")),
                ("Fix rate", Figure(lead.FixRateHz, "0.0", "Hz")),
                ("Fixes", $"{lead.Fixes}"),
                ("Late transmissions", $"{run.LateTransmissions}"));
        }

        foreach (string warning in run.Warnings)
        {
            page.Warning(warning);
        }

        if (fixes.Nodes.Count > 0)
        {
            AddAccuracy(page, simulator, run, fixes);
        }

        page.Heading("Time");
        if (TimelinePlot.Of(simulator, stretch) is { } timeline)
        {
            page.Plot(timeline.Plot, "Frames on the air, and what each processor is doing. Gaps are idle polling.", height: timeline.Height);
        }

        AddProcessorTime(page, run);
        AddHealth(page, run);
        return page.ToString();
    }

    private static void AddAccuracy(HtmlPage page, Simulator simulator, RunSummary run, FixSampler fixes)
    {
        string[][] rows = [.. AccuracyRows(run)];
        page.Heading("Accuracy")
            .Plot(AccuracyPlots.Track(simulator, fixes), "Fixes against the true path, from above.", 540)
            .Plot(AccuracyPlots.Height(fixes), "Height against the truth.", 540)
            .Plot(AccuracyPlots.PositionError(fixes, run.Bound), "The error of each fix, and the uncertainty that the firmware reported with it.", height: 340)
            .Plot(AccuracyPlots.OverTime(fixes, "Clock error", "ns", fix => fix.ClockErrorNs), "Network time as the node has it, less the primary's counter.", 540, 320)
            .Plot(AccuracyPlots.OverTime(fixes, "Velocity error", "m/s", fix => (fix.Velocity - fix.TrueVelocity)?.Length ?? double.NaN), "Empty for an estimator that assumes rest.", 540, 320)
            .Table(rows[0], rows.Skip(1));
        if (fixes.Nodes.Count > 1)
        {
            page.Table(
                ["node", "fixes", "rate", "position RMSE", "worst", "clock RMSE", "first fix", "longest gap"],
                from node in run.Nodes
                let own = node.Accuracy
                where own is not null
                select new[]
                {
                    Label(node), $"{own.Fixes}", Figure(own.FixRateHz, "0.00", "Hz"), Figure(own.PositionRmseM, "0.000", "m"), Figure(own.WorstErrorM, "0.00", "m"),
                    Figure(own.ClockRmseNs, "0.00", "ns"), Figure(own.FirstFixS, "0.0", "s"), Figure(own.LongestGapS, "0.0", "s"),
                });
        }
    }

    private static void AddProcessorTime(HtmlPage page, RunSummary run)
    {
        NodeSummary[] nodes = [.. run.Nodes.DistinctBy(node => node.Role)];
        string[] activities = [.. nodes[0].CpuMsPerS.Keys.Where(name => nodes.Any(node => node.CpuMsPerS[name] > 0))];
        if (nodes.FirstOrDefault(node => node.Accuracy?.FixRateHz > 0) is { Accuracy: { } accuracy } located)
        {
            (string, double)[] shares = [.. activities.Except(NotWork).Select(name => (name, located.CpuMsPerS[name] / accuracy.FixRateHz))];
            page.Plot(
                TimelinePlot.Bars($"Where the time of {Label(located)} goes", "ms per fix", shares),
                "Metered IL by the part of the firmware that ran it, SPI transfers and serial output, the beacons between rounds included.",
                height: 340);
        }

        page.Paragraph("Milliseconds of each second once settled, for the first node of each role:")
            .Table(["node", .. activities], nodes.Select(node => activities.Select(name => Figure(node.CpuMsPerS[name], "0.0")).Prepend(Label(node))));
    }

    private static void AddHealth(HtmlPage page, RunSummary run)
    {
        page.Heading("Health");
        foreach (string note in Notes(run))
        {
            page.Paragraph(note);
        }

        page.Table(
            ["node", "frames sent", "frames received", "late", "restarts", "radio rules broken", "radio, estimated", "ESP32, estimated"],
            run.Nodes.Select(node => new[]
            {
                Label(node), $"{node.FramesSent}", $"{node.FramesReceived}", $"{node.LateTransmissions}", $"{node.Restarts}", $"{node.ChipViolations.Count}",
                Figure(node.EstimatedCurrent.RadioMa, "0.0", "mA"), Figure(node.EstimatedCurrent.Esp32Ma, "0.0", "mA"),
            }));
        string[] counters = [.. run.Nodes[0].Counters.Keys.Where(name => run.Nodes.Any(node => node.Counters[name] != 0))];
        page.Paragraph("Each node's own counters, summed over its restarts. Those that are zero everywhere are left out.")
            .Table(["node", .. counters.Select(name => name.Replace('_', ' '))], run.Nodes.Select(node => counters.Select(name => $"{node.Counters[name]}").Prepend(Label(node))));
    }

    private static string Label(NodeSummary node) => $"{RunSummary.NameOf(node.Role)}\u00A0{node.Id}";
}
