namespace Twlas.Settings
{
    /// <summary>Which GPIO numbers of a classic ESP32 can carry a signal (ESP32 datasheet, "Pin Description").</summary>
    internal static class Esp32Pins
    {
        public static int Read(SettingValue value, bool driven)
        {
            // Schematics and silk screens say GPIO18 or IO18.
            string text = value.Text;
            int prefix = text.StartsWith("gpio") ? 4 : text.StartsWith("io") ? 2 : 0;
            int pin = value.Integer(prefix > 0 && text.Length > prefix ? text.Substring(prefix).Trim() : text, 0, 39);
            string? objection = Objection(pin, driven);
            return objection == null ? pin : value.Fail("GPIO" + pin.ToString() + objection + "; choose another, such as 13, 14, 21 or 22");
        }

        private static string? Objection(int pin, bool driven)
        {
            if (pin == 1 || pin == 3)
            {
                return " carries the console";
            }

            if (pin >= 6 && pin <= 11)
            {
                return " is wired to the flash memory";
            }

            if (pin == 20 || pin == 24 || (pin >= 28 && pin <= 31))
            {
                return " does not exist on an ESP32";
            }

            return driven && pin >= 34 ? " is an input only" : null;
        }
    }
}
