namespace Twlas.Tests.Device;

/// <summary>Code that breaks one interpreter rule each, and near misses that break none.</summary>
internal static class RuleSamples
{
    public static readonly int ReadsAnotherStatic = Other.Read();

    public static int GenericType() => new List<int>().Count;

    public static int GenericMethod() => Array.Empty<int>().Length;

    public static bool NullableValue(int? value) => value.HasValue;

    public static float Rectangular(float[,] matrix) => matrix[0, 0];

    public static int OnTheStack(int length) => (stackalloc byte[length]).Length;

    public static int Checked(int value) => checked(value + 1);

    public static string EnumName(FixStatus status) => status.ToString();

    public static int ShiftAfterCast(uint value) => (int)value >> 4;

    public static long WidenAfterCast(uint value) => (int)value;

    public static float FloatAfterCast(uint value) => (int)value;

    public static long ShiftLongAfterCast(ulong[] values) => (long)values[0] >> 60;

    public static float WidenedWord(ushort word) => word - 70_000L;

    public static long ReturnedWord(ushort word) => (long)word << 48;

    public static long PassedWord(ushort word) => Math.Abs((long)word << 48);

    public static void WordThroughOut(ushort word, out long value) => value = (long)word << 48;

    public static long WidenedThroughInt(ushort word) => ((long)(word & 0xFFFF) << 48) >> 4;

    public static long SignedOnTheLeft(long high, ushort word) => (high | word) >> 4;

    public static uint UnsignedThroughout(uint value) => value >> 4;

    private static class Other
    {
        private static readonly int Value = Environment.ProcessorCount;

        public static int Read() => Value;
    }
}
