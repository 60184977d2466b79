using System.Text;
using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Twlas.Tests.Device;

/// <summary>
/// The size of an assembly in nanoFramework's .pe format, from the record sizes in nanoCLR_Types.h, so
/// that it can be held without the metadata processor. It errs high, by the strings that the runtime has built in.
/// </summary>
internal static class PeSize
{
    private const int HeaderBytes = 124;

    public static int ByteCode(ModuleDefinition module) => DeviceBuild.MethodsOf(module).Sum(method =>
        method.Body.Instructions.Sum(SizeOf) + (method.Body.HasExceptionHandlers ? 1 + (12 * method.Body.ExceptionHandlers.Count) : 0));

    public static int Total(ModuleDefinition module)
    {
        TypeDefinition[] types = [.. module.GetTypes().Where(type => !IsAttribute(type))];
        MethodDefinition[] methods = [.. types.SelectMany(type => type.Methods)];
        FieldDefinition[] fields = [.. types.SelectMany(type => type.Fields).Where(field => !field.IsLiteral)];
        MemberReference[] imported = [.. module.GetTypeReferences().Where(type => !IsAttribute(type)), .. module.GetMemberReferences().Where(member => !IsAttribute(member.DeclaringType))];
        MethodBody[] bodies = [.. DeviceBuild.MethodsOf(module).Select(method => method.Body)];

        int records = (24 * types.Length) + (16 * methods.Length) + (8 * fields.Length) + (8 * imported.Length);
        int strings = types.Select(type => type.Namespace)
            .Concat(imported.Concat(types).Concat(methods).Concat(fields).Select(member => member.Name))
            .Concat(bodies.SelectMany(body => body.Instructions).Select(instruction => instruction.Operand).OfType<string>())
            .Distinct().Sum(text => Encoding.UTF8.GetByteCount(text) + 1);
        int signatures = methods.Select(method => method.Parameters.Select(parameter => parameter.ParameterType).Append(method.ReturnType))
            .Concat(bodies.Select(body => body.Variables.Select(variable => variable.VariableType)))
            .Concat(fields.Select(field => new[] { field.FieldType }))
            .DistinctBy(signature => string.Join(',', signature)).Sum(signature => 2 + signature.Sum(SizeOf));
        return HeaderBytes + records + strings + signatures + fields.Sum(field => field.InitialValue.Length) + ByteCode(module);
    }

    /// <summary>The metadata processor drops the compiler's attributes, and Core has no others.</summary>
    private static bool IsAttribute(TypeReference type) => type.Name.EndsWith("Attribute", StringComparison.Ordinal);

    private static int SizeOf(TypeReference type) => type switch
    {
        TypeSpecification wrapper => 1 + SizeOf(wrapper.ElementType),
        { MetadataType: MetadataType.Class or MetadataType.ValueType } => 3,
        _ => 1,
    };

    /// <summary>Tokens and long branches shrink from four bytes to two.</summary>
    private static int SizeOf(Instruction instruction) => instruction.Operand switch
    {
        Instruction[] cases => 2 + (2 * cases.Length),
        _ when instruction.OpCode.Code == Code.Ldtoken => instruction.GetSize(),
        MemberReference or string => instruction.GetSize() - 2,
        _ when instruction.OpCode.OperandType == OperandType.InlineBrTarget => instruction.GetSize() - 2,
        _ => instruction.GetSize(),
    };
}
