using System;
using Twlas.Output;
using Twlas.Protocol;

namespace Twlas.Nodes
{
    /// <summary>Holds a survey round's report while the primary prints it, a line at a time.</summary>
    internal sealed class SurveyLog
    {
        private readonly StatusWriter _status;
        private readonly Site _site;
        private readonly ushort[] _report = new ushort[ReportFrame.SumWord + 1];

        /// <summary>Each anchor's setting, from its own reports; -1 until the first.</summary>
        private readonly int[] _antennaDelayTicks = new int[Site.Capacity];
        private int _printed;

        public SurveyLog(StatusWriter status, Site site)
        {
            _status = status;
            _site = site;
            for (int i = 0; i < Site.Capacity; i++)
            {
                _antennaDelayTicks[i] = -1;
            }
        }

        /// <summary>Returns false for a report that is damaged or from a stranger.</summary>
        public bool Take(ushort[] report)
        {
            int sender = _site.IndexOf(Frame.SourceId(report));
            if (sender < 0 || !ReportFrame.IsSound(report))
            {
                return false;
            }

            _antennaDelayTicks[sender] = report[ReportFrame.AntennaDelayWord];
            Array.Copy(report, _report, _report.Length);
            _printed = 0;
            return true;
        }

        /// <summary>Returns false when there is nothing left to print.</summary>
        public bool PrintNext()
        {
            if (_printed >= _report[ReportFrame.CountWord])
            {
                return false;
            }

            int otherId = ReportFrame.AnchorIdAt(_report, _printed);
            int other = _site.IndexOf(otherId);
            if (other >= 0 && _antennaDelayTicks[other] >= 0)
            {
                _status.SurveyRange(Frame.SourceId(_report), otherId, ReportFrame.RangeMmAt(_report, _printed), _report[ReportFrame.AntennaDelayWord], _antennaDelayTicks[other]);
            }

            _printed++;
            return true;
        }
    }
}
