using Mono.Cecil;
using Mono.Cecil.Cil;
using Twlas.Metering;

namespace Twlas.Weaver;

/// <summary>What nanoCLR does for each IL instruction, in the terms of the timing model.</summary>
internal static class Pricing
{
    /// <summary>The area a type's methods are charged to; null for anything that is not firmware, such as the host's doubles.</summary>
    public static Area? AreaOf(TypeReference type)
    {
        if (type.DeclaringType is not null)
        {
            return AreaOf(type.DeclaringType);
        }

        return type.Namespace.Split('.') switch
        {
            ["Twlas", "Esp32", "Host", ..] => null,
            ["Twlas", "Esp32", ..] => Area.Board,
            ["Twlas", string folder, ..] when Enum.TryParse(folder, out Area area) => area,

            // The compiler's own helpers, such as the hash behind a switch on strings, have no namespace.
            ["Twlas", ..] or [""] => Area.Other,
            _ => null,
        };
    }

    /// <summary>The interpreter puts each struct local on the heap as it enters a method.</summary>
    public static Work OfEntry(MethodDefinition method) =>
        new(0, 0, 0, method.Body.Variables.Count(variable => IsHeapStruct(variable.VariableType)));

    public static Work Of(Instruction instruction, StackFlow flow)
    {
        Code code = instruction.OpCode.Code;
        if (code is Code.Call or Code.Callvirt or Code.Newobj)
        {
            MethodReference callee = (MethodReference)instruction.Operand;
            bool library = IsLibrary(callee.DeclaringType);
            bool allocates = code == Code.Newobj
                ? !callee.DeclaringType.IsValueType || IsHeapStruct(callee.DeclaringType)
                : library && (callee.ReturnType.IsArray || callee.ReturnType.MetadataType == MetadataType.String || IsHeapStruct(callee.ReturnType));
            return new Work(1, 1, library ? 1 : 0, allocates ? 1 : 0);
        }

        // Even a string literal gets a new heap block each time it is loaded.
        bool copies = flow.DeclaredType(instruction) is { } loaded && IsHeapStruct(loaded);
        return new Work(1, 0, 0, copies || code is Code.Newarr or Code.Box or Code.Ldstr ? 1 : 0);
    }

    /// <summary>The model prices an SPI transfer as a whole, its spans included, and the simulator charges that.</summary>
    private static bool IsLibrary(TypeReference type) => AreaOf(type) is null && type.Name is not ("SpiDevice" or "SpanByte");

    private static bool IsHeapStruct(TypeReference type) =>
        type.IsValueType && !type.IsPrimitive && type.Name is not ("DateTime" or "TimeSpan" or "SpanByte") && !type.Resolve().IsEnum;
}
