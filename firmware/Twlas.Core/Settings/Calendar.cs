namespace Twlas.Settings
{
    /// <summary>Dates from 2000 to 2099, in which every fourth year leaps. Years count from 2000, months from 1.</summary>
    internal static class Calendar
    {
        public static int DaysInMonth(int year, int month) =>
            month == 2 ? (year % 4 == 0 ? 29 : 28) : 30 + ((month + (month / 8)) % 2);

        /// <summary>Days from the start of 2000 to the start of this month.</summary>
        public static int DaysBefore(int year, int month)
        {
            int days = (year * 365) + ((year + 3) / 4);
            for (int earlier = 1; earlier < month; earlier++)
            {
                days += DaysInMonth(year, earlier);
            }

            return days;
        }

        /// <summary>The date this many days after the start of 2000, as the decimal number ddmmyy.</summary>
        public static int DayMonthYear(int days)
        {
            int year = days * 4 / 1461;
            int month = 1;
            days -= DaysBefore(year, 1);
            for (; days >= DaysInMonth(year, month); month++)
            {
                days -= DaysInMonth(year, month);
            }

            return ((days + 1) * 10_000) + (month * 100) + (year % 100);
        }
    }
}
