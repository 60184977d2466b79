namespace Twlas.Settings
{
    /// <summary>What can be settled only once the whole file is read: defaults that follow other keys, and keys that must agree.</summary>
    internal sealed class SettingsRules
    {
        private readonly NodeSettings _settings;
        private readonly int[] _lines;

        /// <param name="lines">By <see cref="SettingKey"/>: the line that gave the key, or 0.</param>
        public SettingsRules(NodeSettings settings, int[] lines)
        {
            _settings = settings;
            _lines = lines;
        }

        private bool IsMavlink => _settings.Output == OutputFormat.ArduPilot || _settings.Output == OutputFormat.Px4;

        /// <summary>Completes the settings and returns the first contradiction, or null.</summary>
        public string? Apply()
        {
            if (!Has(SettingKey.OutputPort))
            {
                _settings.OutputOnUart = IsMavlink;
            }

            if (!Has(SettingKey.Baud) && _settings.Output >= OutputFormat.Nmea)
            {
                _settings.Baud = 115_200;
            }

            return CheckRole() ?? CheckSite() ?? CheckOutput() ?? CheckPins();
        }

        private static string Name(SettingKey key) => SettingKeys.Names[(int)key];

        private bool Has(SettingKey key) => _lines[(int)key] != 0;

        private string At(SettingKey key, string problem) => "line " + _lines[(int)key].ToString() + ": " + problem;

        private string? CheckRole()
        {
            if (!Has(SettingKey.Role))
            {
                return "no role; add role= and one of " + SettingsParser.Roles;
            }

            if (!Has(SettingKey.Id))
            {
                return "no id; add id= and a unique number";
            }

            for (SettingKey key = 0; (int)key < _lines.Length; key++)
            {
                if (Has(key) && !SettingKeys.Applies(key, _settings.Role))
                {
                    string readers = key >= SettingKey.Anchor ? "the primary" : key == SettingKey.Sleep ? "a tag" : "a tag or listener";
                    return At(key, "only " + readers + " reads " + Name(key) + "; remove it");
                }
            }

            return null;
        }

        private string? CheckSite()
        {
            NodeSettings settings = _settings;
            if (settings.Role != NodeRole.Primary)
            {
                return null;
            }

            if (settings.Site.Count == 0)
            {
                return At(SettingKey.Role, "a primary holds the site; add anchor.ID=x,y,z lines or survey=ID,ID");
            }

            SettingKey list = settings.Survey ? SettingKey.Survey : SettingKey.Anchor;
            if (settings.Site.IndexOf(settings.Id) < 0)
            {
                return At(list, "the primary is an anchor too; list its own id");
            }

            if (settings.Site.Count < (settings.Survey ? 2 : 3))
            {
                return At(list, "a site needs three anchors and a survey two; list more");
            }

            return null;
        }

        private string? CheckOutput()
        {
            NodeSettings settings = _settings;
            OutputFormat output = settings.Output;
            if (IsMavlink && !settings.OutputOnUart)
            {
                return At(SettingKey.OutputPort, "MAVLink is binary, the console text; write output_port=uart");
            }

            for (SettingKey key = SettingKey.Baud; key <= SettingKey.PinRx; key++)
            {
                if (Has(key) && !settings.OutputOnUart)
                {
                    return At(key, Name(key) + " does not apply to the console; add output_port=uart");
                }
            }

            if (settings.RawStamps && output != OutputFormat.Twlas)
            {
                return At(SettingKey.RawStamps, "raw stamps need our own format; write output=twlas");
            }

            if (output == OutputFormat.Dwm1001Lec && settings.Role == NodeRole.Listener)
            {
                return At(SettingKey.Output, "a listener measures no ranges; write output=dwm1001");
            }

            if (IsMavlink && settings.HasOrigin && settings.OriginLatitudeE7 == 0 && settings.OriginLongitudeE7 == 0)
            {
                return At(SettingKey.Origin, "ArduPilot refuses an origin of 0,0; give a real one");
            }

            // ArduPilot documents 4 Hz as its least; PX4 starts fusing only on gaps under 200 ms.
            int leastHz = output == OutputFormat.Px4 ? 6 : 4;
            if (IsMavlink && settings.RateMillihertz != 0 && settings.RateMillihertz < leastHz * 1000)
            {
                return At(SettingKey.RateHz, "too slow for the autopilot; write rate_hz=max");
            }

            if (IsMavlink && settings.Sleep)
            {
                return At(SettingKey.Sleep, "a sleeping tag cannot answer MAVLink; write sleep=off");
            }

            // By OutputFormat, for a room-sized site; raw stamps are for 8 anchors.
            int[] bytesPerRound = { 110, 0, 200, 245, 155, 25, 135 };
            long neededBaud = (bytesPerRound[(int)output] + (settings.RawStamps ? 330L : 0L)) * settings.RateMillihertz / 100;
            return settings.OutputOnUart && neededBaud > settings.Baud
                ? At(SettingKey.Baud, "this output at this rate needs " + neededBaud.ToString() + " baud; raise it")
                : null;
        }

        private string? CheckPins()
        {
            NodeSettings settings = _settings;
            int[] pins = { settings.PinSck, settings.PinMiso, settings.PinMosi, settings.PinCs, settings.PinReset, settings.PinTx, settings.PinRx };
            for (int later = 1; later < (settings.OutputOnUart ? 7 : 5); later++)
            {
                for (int earlier = 0; earlier < later; earlier++)
                {
                    if (pins[earlier] == pins[later])
                    {
                        SettingKey first = PinKey(earlier);
                        SettingKey second = PinKey(later);
                        string problem = Name(first) + " and " + Name(second) + " are both GPIO" + pins[later].ToString() + "; change one";
                        return At(Has(second) ? second : first, problem);
                    }
                }
            }

            return null;
        }

        private static SettingKey PinKey(int index) => index < 5 ? SettingKey.PinSck + index : SettingKey.PinTx + (index - 5);
    }
}
