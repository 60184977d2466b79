using Twlas.Estimation;
using Twlas.Protocol;

namespace Twlas.Settings
{
    /// <summary>
    /// Reads a node's <c>key=value</c> file. It never throws: a bad file gives null and one line,
    /// "line N: cause; remedy", or just "cause; remedy" when no one line is at fault.
    /// </summary>
    internal sealed class SettingsParser
    {
        public const int MaxBytes = 16_384;
        public const int Version = 1;

        public const string Roles = "tag, listener, anchor, primary, diagnostic";
        public const string Estimators = "tracked, mode1, mode2, stationary, one-way";
        public const string Motions = "fixed, walking, drone, vehicle";
        public const string Sides = "unknown, below, above";
        public const string Outputs = "twlas, none, ardupilot, px4, nmea, dwm1001, dwm1001-lec";

        private const int MaxId = 65_533;
        private const int MaxCoordinateMm = 100_000_000;
        private const string CoordinateRange = "-100000 to 100000 metres";

        private readonly NodeSettings _settings = new();

        /// <summary>By <see cref="SettingKey"/>: the line that first gave the key, or 0.</summary>
        private readonly int[] _lines = new int[SettingKeys.Names.Length];

        /// <summary>How many coordinates the anchors so far have had: 0, 2 or 3.</summary>
        private int _axes;

        /// <summary>For settings written in code: outside comments they must be ASCII.</summary>
        public static NodeSettings? Parse(string text, out string error)
        {
            char[] characters = (text + "\n").ToCharArray();
            byte[] file = new byte[characters.Length - 1];
            for (int i = 0; i < file.Length; i++)
            {
                file[i] = (byte)(characters[i] < 128 ? characters[i] : '?');
            }

            return Parse(file, out error);
        }

        public static NodeSettings? Parse(byte[] file, out string error)
        {
            error = "the file is over 16384 bytes; cut comments";
            return file.Length > MaxBytes ? null : new SettingsParser().Read(new SettingsText(file), out error);
        }

        private static string Quote(string text) => "'" + (text.Length > 40 ? text.Substring(0, 40) + "..." : text) + "'";

        private NodeSettings? Read(SettingsText text, out string error)
        {
            for (string? line = text.NextLine(); line != null; line = text.NextLine())
            {
                string? problem = text.TooLong
                    ? "over 300 characters; split the line"
                    : ReadLine(line, text.LineNumber);
                if (problem != null)
                {
                    error = "line " + text.LineNumber.ToString() + ": " + problem;
                    return null;
                }
            }

            error = new SettingsRules(_settings, _lines).Apply() ?? "";
            return error.Length == 0 ? _settings : null;
        }

        private string? ReadLine(string line, int lineNumber)
        {
            // INI editors add section headings, and spreadsheets pad rows with their separator.
            line = line.Length == 0 ? line : line.TrimEnd(",; ".ToCharArray());
            if (line.Length == 0 || (line[0] == '[' && line[line.Length - 1] == ']'))
            {
                return null;
            }

            int equals = line.IndexOf('=') >= 0 ? line.IndexOf('=') : line.IndexOf(':');
            if (equals <= 0 || equals == line.Length - 1)
            {
                return Quote(line) + " is not key=value; complete it, or put # before it";
            }

            string name = line.Substring(0, equals).Trim();
            int key = SettingKeys.Find(name);
            if (key < 0)
            {
                string? nearest = SettingKeys.Nearest(name);
                return "unknown key " + Quote(name) + (nearest == null ? "; see docs/settings.md" : "; did you mean " + nearest + "?");
            }

            if (_lines[key] == 0)
            {
                _lines[key] = lineNumber;
            }
            else if (key != (int)SettingKey.Anchor)
            {
                return name + " was already set on line " + _lines[key].ToString() + "; remove one";
            }

            SettingValue value = new(line.Substring(equals + 1).Trim());
            Assign((SettingKey)key, name, value);
            return value.Problem == null ? null : name + ": " + value.Problem;
        }

        private void Assign(SettingKey key, string name, SettingValue value)
        {
            NodeSettings settings = _settings;
            EstimatorOptions estimator = settings.Estimator;
            switch (key)
            {
                case SettingKey.Version when value.Integer(1, 1_000_000) > Version: value.Fail("this firmware reads version 1 only; flash a newer one"); break;
                case SettingKey.Role: settings.Role = (NodeRole)value.Choice(Roles); break;
                case SettingKey.Id: settings.Id = value.Integer(1, MaxId); break;
                case SettingKey.Pan: settings.Pan = value.Integer(0, 65_534); break;
                case SettingKey.Channel: settings.Channel = value.Choice("5, 9") == 0 ? 5 : 9; break;
                case SettingKey.AntennaDelayTicks: settings.AntennaDelayTicks = value.Integer(0, 65_535); break;
                case SettingKey.TxPower: settings.TxPower = value.Integer(0, 255); break;
                case SettingKey.SpiMhz: settings.SpiMhz = value.Integer(1, 26); break;
                case SettingKey.PinSck: settings.PinSck = value.Pin(driven: true); break;
                case SettingKey.PinMiso: settings.PinMiso = value.Pin(driven: false); break;
                case SettingKey.PinMosi: settings.PinMosi = value.Pin(driven: true); break;
                case SettingKey.PinCs: settings.PinCs = value.Pin(driven: true); break;
                case SettingKey.PinReset: settings.PinReset = value.Pin(driven: true); break;
                case SettingKey.HealthS: settings.HealthSeconds = value.Integer(0, 3600); break;
                case SettingKey.Sleep: settings.Sleep = value.Switch(); break;
                case SettingKey.RateHz: settings.RateMillihertz = value.Text == "max" ? 0 : value.Thousandths(50, 60_000, "0.05 to 60, or max"); break;
                case SettingKey.Estimator: estimator.Kind = (EstimatorKind)value.Choice(Estimators); break;
                case SettingKey.Motion: estimator.Motion = (Motion)value.Choice(Motions); break;
                case SettingKey.HeightM:
                    estimator.HasHeight = true;
                    estimator.HeightMetres = value.Thousandths(-MaxCoordinateMm, MaxCoordinateMm, CoordinateRange) * 0.001f;
                    break;
                case SettingKey.Side: estimator.Side = (PlaneSide)value.Choice(Sides); break;
                case SettingKey.NoiseM: estimator.NoiseMetres = value.Thousandths(1, 100_000, "0.001 to 100") / 1000f; break;
                case SettingKey.VelocityNoiseMps: estimator.VelocityNoiseMps = value.Thousandths(1, 100_000, "0.001 to 100") / 1000f; break;
                case SettingKey.Output: settings.Output = value.Text == "dwm1001-lep" ? OutputFormat.Dwm1001Lep : (OutputFormat)value.Choice(Outputs); break;
                case SettingKey.OutputPort: settings.OutputOnUart = value.Choice("console, uart") == 1; break;
                case SettingKey.Baud: settings.Baud = value.Integer(4800, 2_000_000); break;
                case SettingKey.PinTx: settings.PinTx = value.Pin(driven: true); break;
                case SettingKey.PinRx: settings.PinRx = value.Pin(driven: false); break;
                case SettingKey.RawStamps: settings.RawStamps = value.Switch(); break;
                case SettingKey.BearingDeg: settings.BearingMillidegrees = value.Thousandths(-360_000, 360_000, "-360 to 360"); break;
                case SettingKey.Origin: ReadOrigin(value); break;
                case SettingKey.MavlinkSystem: settings.MavlinkSystem = value.Integer(1, 255); break;
                case SettingKey.NmeaEpoch: settings.NmeaEpochSeconds = value.Instant(); break;
                case SettingKey.NmeaSatellites: settings.NmeaSatellites = value.Integer(0, 99); break;
                case SettingKey.Anchor: ReadAnchor(name, value); break;
                case SettingKey.Survey: ReadSurvey(value); break;
                case SettingKey.SlotUs: settings.SlotUs = value.IntegerOrAuto(500, 30_000); break;
                case SettingKey.TurnaroundUs: settings.TurnaroundUs = value.IntegerOrAuto(500, 60_000); break;
                case SettingKey.AnchorsPerRound: settings.AnchorsPerRound = value.Integer(3, 8); break;
            }
        }

        private void ReadOrigin(SettingValue value)
        {
            string[] parts = value.Coordinates();
            NodeSettings settings = _settings;
            settings.HasOrigin = true;

            // Nearer the poles a flat east-north frame stops making sense.
            settings.OriginLatitudeE7 = value.Scaled(parts[0], 7, -850_000_000, 850_000_000, "-85 to 85 (latitude)");
            settings.OriginLongitudeE7 = value.Scaled(parts[1], 7, -1_800_000_000, 1_800_000_000, "-180 to 180 (longitude)");
            settings.OriginAltitudeMm = parts.Length == 3 ? value.Scaled(parts[2], 3, -5_000_000, 9_000_000, "-5000 to 9000 metres") : 0;
        }

        private void ReadAnchor(string name, SettingValue value)
        {
            int id = value.Integer(name.Length > 7 ? name.Substring(7).Trim() : "", 1, MaxId);
            string[] parts = value.Coordinates();
            int[] mm = new int[3];
            for (int i = 0; i < parts.Length; i++)
            {
                mm[i] = value.Scaled(parts[i], 3, -MaxCoordinateMm, MaxCoordinateMm, CoordinateRange);
            }

            // A forgotten z would put the anchor on the floor, and a decimal comma would shift a column.
            if (_axes != 0 && parts.Length != _axes)
            {
                value.Fail("some anchors have a z and some do not; give all one");
            }

            _axes = parts.Length;
            Site site = _settings.Site;
            for (int i = 0; i < site.Count && !_settings.Survey; i++)
            {
                SiteAnchor other = site.Anchors[i];
                if (other.Id != id && other.XMm == mm[0] && other.YMm == mm[1] && other.ZMm == mm[2])
                {
                    value.Fail("same position as anchor " + other.Id.ToString() + "; change one");
                }
            }

            AddAnchor(value, id, mm);
        }

        private void ReadSurvey(SettingValue value)
        {
            _settings.Survey = true;
            int[] unknownMm = new int[3];
            foreach (string id in value.List())
            {
                AddAnchor(value, value.Integer(id, 1, MaxId), unknownMm);
            }
        }

        private void AddAnchor(SettingValue value, int id, int[] mm)
        {
            Site site = _settings.Site;
            if (_settings.Survey && _axes != 0)
            {
                value.Fail("a primary either surveys or knows its site; drop one");
            }
            else if (site.IndexOf(id) >= 0)
            {
                value.Fail("anchor " + id.ToString() + " is listed twice; change one");
            }
            else if (site.Count == Site.Capacity)
            {
                value.Fail("more than 32 anchors; split the site");
            }
            else
            {
                site.Anchors[site.Count++].Set(id, mm[0], mm[1], mm[2]);
            }
        }
    }
}
