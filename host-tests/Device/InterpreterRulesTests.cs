using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Twlas.Tests.Device;

public sealed class InterpreterRulesTests
{
    private static readonly TypeDefinition Samples = DeviceBuild.Read(typeof(RuleSamples).Assembly.Location).GetType(typeof(RuleSamples).FullName);

    [Fact]
    public void The_device_build_of_Core_breaks_no_rule() => AssertKeepsTheRules(DeviceBuild.MethodsOf(DeviceBuild.Read(DeviceBuild.CorePath)));

    [Fact]
    public void The_device_build_needs_only_nanoFrameworks_mscorlib() =>
        Assert.Equal(["mscorlib 1.17.11.0"], DeviceBuild.Read(DeviceBuild.CorePath).AssemblyReferences.Select(reference => $"{reference.Name} {reference.Version}"));

    [Theory]
    [InlineData(nameof(RuleSamples.GenericType), "generics")]
    [InlineData(nameof(RuleSamples.GenericMethod), "generics")]
    [InlineData(nameof(RuleSamples.NullableValue), "generics")]
    [InlineData(nameof(RuleSamples.Rectangular), "rectangular")]
    [InlineData(nameof(RuleSamples.OnTheStack), "unsafe")]
    [InlineData(nameof(RuleSamples.OnTheStack), "pointer")]
    [InlineData(nameof(RuleSamples.Checked), "checked")]
    [InlineData(nameof(RuleSamples.EnumName), "enum")]
    [InlineData(nameof(RuleSamples.ShiftAfterCast), "signed by shr")]
    [InlineData(nameof(RuleSamples.WidenAfterCast), "signed by conv.i8")]
    [InlineData(nameof(RuleSamples.FloatAfterCast), "signed by conv.r4")]
    [InlineData(nameof(RuleSamples.ShiftLongAfterCast), "signed by shr")]
    [InlineData(nameof(RuleSamples.WidenedWord), "signed by conv.r4")]
    [InlineData(nameof(RuleSamples.ReturnedWord), "signed by ret")]
    [InlineData(nameof(RuleSamples.PassedWord), "signed by call")]
    [InlineData(nameof(RuleSamples.WordThroughOut), "signed by stind.i8")]
    [InlineData(".cctor", "Other.Value")]
    public void Each_rule_catches_its_sample(string sample, string expected) =>
        Assert.Contains(BrokenBy(sample), problem => problem.Contains(expected, StringComparison.Ordinal));

    [Theory]
    [InlineData(nameof(RuleSamples.WidenedThroughInt))]
    [InlineData(nameof(RuleSamples.SignedOnTheLeft))]
    [InlineData(nameof(RuleSamples.UnsignedThroughout))]
    public void Safe_forms_pass(string sample) => Assert.Empty(BrokenBy(sample));

    [Theory]
    [InlineData(255, 255, null)]
    [InlineData(256, 1, "over 255 locals")]
    [InlineData(1, 256, "over 255 cases")]
    public void Counts_must_fit_a_byte(int locals, int cases, string? expected)
    {
        TypeSystem types = ModuleDefinition.CreateModule("Sample", ModuleKind.Dll).TypeSystem;
        MethodDefinition method = new("Large", MethodAttributes.Static, types.Void) { DeclaringType = new TypeDefinition("", "Sample", TypeAttributes.Class) };
        Instruction end = Instruction.Create(OpCodes.Ret);
        method.Body.Instructions.Add(Instruction.Create(OpCodes.Ldc_I4_0));
        method.Body.Instructions.Add(Instruction.Create(OpCodes.Switch, Enumerable.Repeat(end, cases).ToArray()));
        method.Body.Instructions.Add(end);
        for (int i = 0; i < locals; i++)
        {
            method.Body.Variables.Add(new VariableDefinition(types.Single));
        }

        Assert.Equal(expected, InterpreterRules.BrokenBy(method).SingleOrDefault());
    }

    /// <summary>Only the building of strings may differ, where the desktop has other overloads. That allocates, so no round does it.</summary>
    [Fact]
    public void The_IL_counted_on_the_desktop_is_the_IL_of_the_device_build()
    {
        static string Listing(MethodDefinition method) => string.Join('\n', method.Body.Instructions.Select(instruction =>
            instruction.Operand is MemberReference member ? $"{instruction.OpCode} {member.Name}" : instruction.ToString()));
        Dictionary<string, string> desktop = DeviceBuild.MethodsOf(DeviceBuild.Read(DeviceBuild.UnwovenCorePath)).ToDictionary(method => method.FullName, Listing);
        MethodDefinition[] device = [.. DeviceBuild.MethodsOf(DeviceBuild.Read(DeviceBuild.CorePath)).Where(method => method.DeclaringType.FullName.StartsWith("Twlas", StringComparison.Ordinal))];

        IEnumerable<MethodDefinition> differing = device.Where(method => Listing(method) != desktop[method.FullName] && !BuildsStrings(method));

        Assert.NotEmpty(device);
        Assert.Empty(differing.Select(method => method.FullName));
    }

    private static bool BuildsStrings(MethodDefinition method) => method.Body.Instructions.Any(instruction =>
        instruction.Operand is MethodReference { DeclaringType.Name: nameof(String) } callee && callee.ReturnType.GetElementType().MetadataType == MetadataType.String);

    private static void AssertKeepsTheRules(IEnumerable<MethodDefinition> methods)
    {
        Assert.NotEmpty(methods);
        string[] problems = [.. methods.SelectMany(method => InterpreterRules.BrokenBy(method).Select(problem => $"{method.DeclaringType.Name}.{method.Name}: {problem}"))];
        Assert.True(problems.Length == 0, string.Join('\n', problems));
    }

    private static IEnumerable<string> BrokenBy(string sample) => InterpreterRules.BrokenBy(Samples.Methods.Single(method => method.Name == sample));
}
