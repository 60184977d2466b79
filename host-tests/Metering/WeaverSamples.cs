namespace Twlas.Tests.Metering;

/// <summary>Small methods whose IL can be counted by hand. The weaver tests weave a copy of them.</summary>
internal static class WeaverSamples
{
    // ldarg, ldarg, add, ret.
    public static int Add(int left, int right) => left + right;

    // Five to start, eight for each pass, three for each test of the condition, two to return.
    public static int SumBelow(int limit)
    {
        int sum = 0;
        for (int i = 0; i < limit; i++)
        {
            sum += i;
        }

        return sum;
    }

    // ldarg, ldarg, call, call, ret, and Add's four.
    public static int CallBoth(int value) => Math.Abs(Add(value, value));

    public static object[] ArrayBoxAndLiteral(int value) => [value, "text"];

    public static Guid CopyStruct(Guid value) => value;

    public static float Divide(float left, float right) => left / right;

    public static double Remainder(double left, double right) => left % right;

    public static bool Greater(float left, float right) => left > right;

    public static float Smaller(float left, float right) => left < right ? left : right;

    public static float DivideOrMinusOne(float left, float right)
    {
        try
        {
            return left / (right > 5 ? 5 : right);
        }
        catch (ArithmeticException)
        {
            return -1;
        }
    }
}
