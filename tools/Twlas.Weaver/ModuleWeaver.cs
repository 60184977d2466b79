using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;
using Twlas.Metering;

namespace Twlas.Weaver;

/// <summary>Adds counting and float traps to the firmware methods of a module.</summary>
internal sealed class ModuleWeaver(ModuleDefinition module)
{
    private readonly ModuleDefinition _metering = module.AssemblyResolver.Resolve(AssemblyNameReference.Parse(typeof(Meter).Assembly.FullName)).MainModule;

    public void Weave(IEnumerable<TypeDefinition> types)
    {
        foreach (TypeDefinition type in types)
        {
            if (Pricing.AreaOf(type) is Area area)
            {
                foreach (MethodDefinition method in type.Methods.Where(method => method.HasBody))
                {
                    Weave(method, area);
                }
            }
        }
    }

    /// <summary>
    /// Cuts a method into runs that execute whole, each priced at its first instruction. A call ends a
    /// run, so that the totals are exact whenever the simulator reads them.
    /// </summary>
    private static Dictionary<Instruction, Work> PriceRuns(MethodBody body, StackFlow flow)
    {
        HashSet<Instruction> entered = [.. body.Instructions.SelectMany(StackFlow.Targets)];
        entered.UnionWith(body.ExceptionHandlers.SelectMany(handler => new[] { handler.TryStart, handler.HandlerStart }));
        Dictionary<Instruction, Work> runs = [];
        Instruction first = body.Instructions[0];
        foreach (Instruction instruction in body.Instructions)
        {
            if (entered.Contains(instruction) || instruction.Previous?.OpCode.FlowControl is not (FlowControl.Next or FlowControl.Meta))
            {
                first = instruction;
            }

            runs[first] = runs.GetValueOrDefault(first) + Pricing.Of(instruction, flow);
        }

        return runs;
    }

    private static IEnumerable<Instruction> Charge(Work work, VariableDefinition counts)
    {
        long[] amounts = [work.Instructions, work.Calls, work.LibraryCalls, work.Allocations];
        return Enumerable.Range(0, amounts.Length).Where(index => amounts[index] != 0).SelectMany(index => new[]
        {
            Instruction.Create(OpCodes.Ldloc, counts),
            Instruction.Create(OpCodes.Ldc_I4, index * sizeof(long)),
            Instruction.Create(OpCodes.Add),
            Instruction.Create(OpCodes.Dup),
            Instruction.Create(OpCodes.Ldind_I8),
            Instruction.Create(OpCodes.Ldc_I8, amounts[index]),
            Instruction.Create(OpCodes.Add),
            Instruction.Create(OpCodes.Stind_I8),
        });
    }

    /// <summary>Puts code in front of an instruction, where branches, handlers and line numbers that named it now land.</summary>
    private static void Prefix(MethodBody body, Instruction target, Instruction[] code)
    {
        Instruction moved = Instruction.Create(OpCodes.Nop);
        (moved.OpCode, moved.Operand) = (target.OpCode, target.Operand);
        (target.OpCode, target.Operand) = (code[0].OpCode, code[0].Operand);
        int index = body.Instructions.IndexOf(target);
        foreach (Instruction instruction in code.Skip(1).Append(moved))
        {
            body.Instructions.Insert(++index, instruction);
        }
    }

    private void Weave(MethodDefinition method, Area area)
    {
        MethodBody body = method.Body;
        StackFlow flow = new(method);
        Dictionary<Instruction, Work> runs = PriceRuns(body, flow);
        Work entry = Pricing.OfEntry(method);
        VariableDefinition counts = new(module.TypeSystem.Int64.MakeByReferenceType());
        Dictionary<MetadataType, VariableDefinition> spills = [];
        List<(Instruction Target, Instruction[] Code)> prefixes = [.. body.Instructions
            .Select(instruction => (instruction, code: Charge(runs.GetValueOrDefault(instruction), counts).Concat(Guard(instruction, flow, spills)).ToArray()))
            .Where(prefix => prefix.code.Length > 0)];

        body.SimplifyMacros();
        foreach (VariableDefinition variable in spills.Values.Prepend(counts))
        {
            body.Variables.Add(variable);
        }

        // Local scopes would need their ranges moved too; line numbers are what a stack trace uses.
        method.DebugInformation.Scope = null;
        prefixes.ForEach(prefix => Prefix(body, prefix.Target, prefix.Code));
        Instruction[] prologue =
        [
            Instruction.Create(OpCodes.Ldc_I4, (int)area),
            Call(typeof(Meter), nameof(Meter.Enter), MetadataType.ValueType),
            Instruction.Create(OpCodes.Stloc, counts),
            .. Charge(entry, counts),
        ];
        for (int i = 0; i < prologue.Length; i++)
        {
            body.Instructions.Insert(i, prologue[i]);
        }

        body.Optimize();
    }

    private Instruction[] Guard(Instruction instruction, StackFlow flow, Dictionary<MetadataType, VariableDefinition> spills)
    {
        Code code = instruction.OpCode.Code;
        bool divides = code is Code.Div or Code.Rem;
        bool compares = code is (>= Code.Beq_S and <= Code.Blt_Un_S) or (>= Code.Beq and <= Code.Blt_Un) or (>= Code.Ceq and <= Code.Clt_Un);
        if (!(divides || compares) || flow.FloatType(instruction, 0) is not MetadataType type)
        {
            return [];
        }

        if (divides)
        {
            return [Call(typeof(FloatTraps), nameof(FloatTraps.Divisor), type)];
        }

        spills.TryAdd(type, new VariableDefinition(type == MetadataType.Single ? module.TypeSystem.Single : module.TypeSystem.Double));
        return
        [
            Instruction.Create(OpCodes.Stloc, spills[type]),
            Call(typeof(FloatTraps), nameof(FloatTraps.Compared), type),
            Instruction.Create(OpCodes.Ldloc, spills[type]),
            Call(typeof(FloatTraps), nameof(FloatTraps.Compared), type),
        ];
    }

    private Instruction Call(Type owner, string name, MetadataType parameter) => Instruction.Create(
        OpCodes.Call,
        module.ImportReference(_metering.GetType(owner.FullName).Methods.Single(method => method.Name == name && method.Parameters[0].ParameterType.MetadataType == parameter)));
}
