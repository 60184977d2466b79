namespace Twlas.Settings
{
    /// <summary>
    /// The text to the right of an equals sign, read as one kind of value or another. A failed reading
    /// returns a harmless number and leaves its cause in <see cref="Problem"/>.
    /// </summary>
    internal sealed class SettingValue
    {
        private const long NotANumber = long.MinValue;

        public readonly string Text;

        /// <summary>The first thing found wrong, with its remedy.</summary>
        public string? Problem;

        public SettingValue(string text) => Text = text;

        public static int IndexOf(string[] words, string word)
        {
            for (int i = 0; i < words.Length; i++)
            {
                if (words[i] == word)
                {
                    return i;
                }
            }

            return -1;
        }

        public int Fail(string problem)
        {
            Problem ??= problem;
            return 0;
        }

        /// <summary>The value's place among names separated by a comma and a space.</summary>
        public int Choice(string names)
        {
            // "one way" and "one_way" mean "one-way".
            string[] words = Text.Split("_ ".ToCharArray());
            int index = IndexOf(Split(names, ','), words.Length == 2 ? words[0] + "-" + words[1] : Text);
            return index >= 0 ? index : Fail("unknown value; write one of " + names);
        }

        public bool Switch()
        {
            int index = IndexOf(Split("off,on,false,true,no,yes,0,1", ','), Text);
            return (index >= 0 ? index : Fail("unknown value; write on or off")) % 2 == 1;
        }

        public int Integer(int least, int most) => Integer(Text, least, most);

        /// <summary>Decimal, or hexadecimal after 0x.</summary>
        public int Integer(string text, int least, int most)
        {
            // A separator could only be a thousands mark, or a fraction; a spreadsheet's "5.0" is neither.
            long tenths = text.StartsWith("0x") ? ParseHex(text) : ParseDecimal(text, 1);
            int mark = text.IndexOf('.') >= 0 ? text.IndexOf('.') : text.IndexOf(',');
            if (tenths < least * 10L || tenths > most * 10L || tenths % 10 != 0 || (mark >= 0 && mark < text.Length - 2))
            {
                return Refuse(text, "whole number from " + least.ToString() + " to " + most.ToString());
            }

            return (int)(tenths / 10);
        }

        public int IntegerOrAuto(int least, int most) => Text == "auto" ? 0 : Integer(least, most);

        /// <summary>A GPIO of a classic ESP32 that can carry this kind of signal (ESP32 datasheet, "Pin Description").</summary>
        public int Pin(bool driven)
        {
            // Schematics and silk screens say GPIO18 or IO18.
            int pin = Integer(Text.TrimStart("gpio ".ToCharArray()), 0, 39);
            string? objection = pin == 1 || pin == 3 ? " carries the console"
                : pin >= 6 && pin <= 11 ? " is wired to the flash"
                : pin == 20 || pin == 24 || (pin >= 28 && pin <= 31) ? " does not exist"
                : driven && pin >= 34 ? " is an input only"
                : null;
            return objection == null ? pin : Fail("GPIO" + pin.ToString() + objection + "; try 13, 14, 21 or 22");
        }

        /// <summary>A lone decimal number, in thousandths.</summary>
        public int Thousandths(int least, int most, string range)
        {
            int value = Scaled(Text, 3, least, most, range);
            bool couldBeThousands = Text.Length > 4 && Text.IndexOf(',') == Text.Length - 4 && (value >= 1000 || value <= -1000);
            return couldBeThousands && value * 1000L >= least && value * 1000L <= most
                ? Fail("the comma could mark decimals or thousands; write a point or nothing")
                : value;
        }

        /// <summary>A decimal number times a power of ten, rounded.</summary>
        public int Scaled(string text, int decimals, int least, int most, string range)
        {
            long value = ParseDecimal(text, decimals);
            return value < least || value > most ? Refuse(text, "number from " + range) : (int)value;
        }

        /// <summary>Two or three decimal numbers. Commas separate them unless semicolons or spaces clearly do.</summary>
        public string[] Coordinates()
        {
            string[] parts = Split(Text, Text.IndexOf(';') >= 0 ? ';' : ',');
            bool spaceInside = false;
            foreach (string part in parts)
            {
                spaceInside = spaceInside || part.IndexOf(' ') >= 0;
            }

            if (spaceInside || parts.Length > 3)
            {
                parts = Split(Text, ' ');
                for (int i = 0; i < parts.Length; i++)
                {
                    parts[i] = parts[i].TrimEnd(',');
                }
            }

            if (parts.Length < 2 || parts.Length > 3)
            {
                Fail("expected two or three numbers; write 1.5,2 or 1,5;2");
                return Split("0,0", ',');
            }

            return parts;
        }

        /// <summary>Whole numbers, separated by commas, semicolons or spaces.</summary>
        public string[] List() => Split(Text, Text.IndexOf(';') >= 0 ? ';' : Text.IndexOf(',') >= 0 ? ',' : ' ');

        /// <summary>An ISO 8601 date, with or without a time, as seconds since 2000.</summary>
        public long Instant()
        {
            string[] parts = (Text.TrimEnd('z') + ":0:0:0").Split("-:t ".ToCharArray());
            if (parts.Length != 6 && parts.Length != 9)
            {
                return Fail("not a date; write 2026-01-31T12:00:00");
            }

            int year = Integer(parts[0], 2000, 2079) - 2000;
            int month = Integer(parts[1], 1, 12);
            long days = Calendar.DaysBefore(year, month) + Integer(parts[2], 1, Calendar.DaysInMonth(year, month)) - 1;
            return (((((days * 24) + Integer(parts[3], 0, 23)) * 60) + Integer(parts[4], 0, 59)) * 60) + Integer(parts[5], 0, 59);
        }

        private int Refuse(string text, string wanted) => Fail("'" + text + "' is not allowed; write a " + wanted);

        public static string[] Split(string text, char separator)
        {
            string[] parts = text.Split(separator);
            for (int i = 0; i < parts.Length; i++)
            {
                parts[i] = parts[i].Trim();
            }

            return parts;
        }

        // In tenths, to match ParseDecimal(text, 1).
        private static long ParseHex(string text)
        {
            long value = 0;
            for (int i = 2; i < text.Length; i++)
            {
                int digit = "0123456789abcdef".IndexOf(text[i]);
                if (digit < 0 || i > 10)
                {
                    return NotANumber;
                }

                value = (value * 16) + digit;
            }

            return text.Length > 2 ? value * 10 : NotANumber;
        }

        // By hand: the runtime's parser throws, and a float would lose millimetres at 100 km.
        private static long ParseDecimal(string text, int decimals)
        {
            char[] characters = text.Length == 0 ? new char[0] : text.ToCharArray();
            bool signed = characters.Length > 0 && (characters[0] == '-' || characters[0] == '+');
            long value = 0;
            int digits = 0;
            int places = -1;
            for (int i = signed ? 1 : 0; i < characters.Length; i++)
            {
                int c = characters[i];
                if ((c == '.' || c == ',') && places < 0)
                {
                    places = 0;
                    continue;
                }

                if (c < '0' || c > '9' || (places < 0 && value > 99_999_999))
                {
                    return NotANumber;
                }

                digits++;
                if (places <= decimals)
                {
                    value = (value * 10) + (c - '0');
                    places += places < 0 ? 0 : 1;
                }
            }

            // One place more than asked for is kept, to round with.
            for (places = places < 0 ? 0 : places; places <= decimals; places++)
            {
                value *= 10;
            }

            value = (value + 5) / 10;
            return digits == 0 ? NotANumber : characters[0] == '-' ? -value : value;
        }
    }
}
