using Mono.Cecil;
using Mono.Cecil.Cil;
using Twlas.Weaver;

namespace Twlas.Tests.Device;

/// <summary>IL that the C# compiler accepts and nanoCLR lacks, or runs to a different result.</summary>
internal static class InterpreterRules
{
    /// <summary>The .pe format counts a method's locals and a switch's cases in one byte.</summary>
    private const int ByteLimit = 255;

    public static IEnumerable<string> BrokenBy(MethodDefinition method) =>
        MissingTypes(method).Concat(MissingInstructions(method)).Concat(CastTraps(method)).Concat(EarlyStaticReads(method)).Distinct();

    private static IEnumerable<string> MissingTypes(MethodDefinition method)
    {
        if (method.HasGenericParameters || method.Body.Instructions.Any(instruction => instruction.Operand is GenericInstanceMethod))
        {
            yield return "generics";
        }

        IEnumerable<TypeReference> used = method.Body.Instructions.Select(instruction => instruction.Operand).Append(method).SelectMany(TypesIn)
            .Concat(method.Body.Variables.Select(variable => variable.VariableType))
            .Concat(method.DeclaringType.Fields.Select(field => field.FieldType))
            .Concat(method.DeclaringType.Interfaces.Select(implemented => implemented.InterfaceType));
        foreach (TypeReference outer in used)
        {
            for (TypeReference? type = outer; type is not null; type = (type as TypeSpecification)?.ElementType)
            {
                string? problem = type switch
                {
                    { IsGenericInstance: true } or { HasGenericParameters: true } => "generics",
                    ArrayType { Rank: > 1 } => "a rectangular array",
                    { IsPointer: true } or { IsPinned: true } => "a pointer",
                    _ => null,
                };
                if (problem is not null)
                {
                    yield return problem;
                }
            }
        }
    }

    private static IEnumerable<TypeReference> TypesIn(object? operand) => operand switch
    {
        TypeReference type => [type],
        FieldReference field => [field.DeclaringType, field.FieldType],
        MethodReference method => [method.DeclaringType, method.ReturnType, .. method.Parameters.Select(parameter => parameter.ParameterType)],
        _ => [],
    };

    private static IEnumerable<string> MissingInstructions(MethodDefinition method) => method.Body.Instructions.Select(instruction => instruction switch
    {
        { OpCode.Code: Code.Localloc or Code.Calli or Code.Cpblk or Code.Initblk or Code.Arglist or Code.Mkrefany or Code.Conv_U } => "unsafe code",
        _ when instruction.OpCode.Name.Contains(".ovf", StringComparison.Ordinal) => "checked arithmetic, which never throws",
        { OpCode.Code: Code.Box or Code.Constrained, Operand: TypeReference type } when type.Resolve() is { IsEnum: true } =>
            "a boxed enum, whose text is its number",
        { Operand: Instruction[] cases } when cases.Length > ByteLimit => "over 255 cases",
        _ when method.Body.Variables.Count > ByteLimit => "over 255 locals",
        _ => null,
    }).OfType<string>();

    /// <summary>
    /// nanoCLR tags each value as signed or unsigned, and a cast between the two emits no instruction.
    /// A local or a field retags what it stores; an operator, an argument, a return or an out does not.
    /// Widening a byte or a ushort straight to long also yields an unsigned value.
    /// </summary>
    private static IEnumerable<string> CastTraps(MethodDefinition method)
    {
        StackFlow flow = new(method);
        bool Unsigned(Instruction consumer, int depth) => flow.Producers(consumer, depth).Any(producer => producer.OpCode.Code switch
        {
            Code.Conv_U4 or Code.Conv_U8 or Code.Ldelem_U4 or Code.Ldind_U4 => true,
            Code.Ldelem_I8 => flow.Producers(producer, 1).Any(array => flow.DeclaredType(array)?.GetElementType().MetadataType == MetadataType.UInt64),
            Code.Neg or Code.Not => Unsigned(producer, 0),
            >= Code.Add and <= Code.Shr_Un => Unsigned(producer, 1),
            _ => flow.DeclaredType(producer)?.MetadataType is MetadataType.UInt32 or MetadataType.UInt64,
        });
        static bool Signed(TypeReference type) => type.MetadataType is MetadataType.Int32 or MetadataType.Int64;

        return method.Body.Instructions.Where(instruction => instruction.OpCode.Code switch
        {
            Code.Shr => Unsigned(instruction, 1),
            Code.Conv_I8 or Code.Conv_R4 or Code.Conv_R8 or Code.Stind_I4 or Code.Stind_I8 => Unsigned(instruction, 0),
            Code.Ret => Signed(method.ReturnType) && Unsigned(instruction, 0),
            Code.Call or Code.Callvirt or Code.Newobj when instruction.Operand is MethodReference callee =>
                callee.Parameters.Any(parameter => Signed(parameter.ParameterType) && Unsigned(instruction, callee.Parameters.Count - 1 - parameter.Index)),
            _ => false,
        }).Select(instruction => $"an unsigned value used as signed by {instruction.OpCode} (widen through int, or put a signed operand on the left)");
    }

    /// <summary>nanoCLR runs every static constructor at load, in table order, not on first use.</summary>
    private static IEnumerable<string> EarlyStaticReads(MethodDefinition method)
    {
        List<MethodDefinition> reached = method is { IsConstructor: true, IsStatic: true } ? [method] : [];
        for (int i = 0; i < reached.Count; i++)
        {
            foreach (Instruction instruction in reached[i].Body.Instructions)
            {
                if (instruction.Operand is MethodDefinition { HasBody: true } callee && !reached.Contains(callee))
                {
                    reached.Add(callee);
                }
                else if (instruction is { OpCode.Code: Code.Ldsfld or Code.Ldsflda, Operand: FieldDefinition field } && field.DeclaringType != method.DeclaringType)
                {
                    yield return $"a static initialiser that reads {field.DeclaringType.Name}.{field.Name}, which may not be set yet";
                }
            }
        }
    }
}
