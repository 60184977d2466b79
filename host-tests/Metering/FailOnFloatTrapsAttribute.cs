using System.Reflection;
using Twlas.Metering;
using Xunit.Sdk;

[assembly: Twlas.Tests.Metering.FailOnFloatTraps]

namespace Twlas.Tests.Metering;

/// <summary>Fails any test during which the firmware divided a float by zero or compared with NaN, whoever caught the exception.</summary>
[AttributeUsage(AttributeTargets.Assembly)]
internal sealed class FailOnFloatTrapsAttribute : BeforeAfterTestAttribute
{
    public override void Before(MethodInfo methodUnderTest) => FloatTraps.Watch();

    public override void After(MethodInfo methodUnderTest)
    {
        string[] traps = [.. FloatTraps.Log, .. FloatTraps.Unwatched.Select(trap => trap + " (in a fixture, perhaps another test's)")];
        FloatTraps.Unwatched.Clear();
        Assert.True(traps.Length == 0, "nanoCLR would misbehave here: " + string.Join(" ", traps.Distinct()));
    }
}
