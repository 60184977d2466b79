using System.Collections.Immutable;
using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Twlas.Weaver;

/// <summary>
/// Which instructions produced the operands of each instruction of a method. One pass suffices:
/// ECMA-335 III.1.7.5 has the stack's shape known at every instruction from what precedes it.
/// </summary>
internal sealed class StackFlow
{
    private readonly MethodDefinition _method;
    private readonly Dictionary<Instruction, ImmutableList<Instruction[]>> _before = [];

    public StackFlow(MethodDefinition method)
    {
        _method = method;
        foreach (ExceptionHandler handler in method.Body.ExceptionHandlers.Where(handler => handler.HandlerType != ExceptionHandlerType.Finally))
        {
            Merge(handler.HandlerStart, [[]]);
            Merge(handler.FilterStart, [[]]);
        }

        foreach (Instruction instruction in method.Body.Instructions)
        {
            _before.TryAdd(instruction, []);
            ImmutableList<Instruction[]> after = Apply(instruction, _before[instruction]);
            foreach (Instruction target in Targets(instruction))
            {
                Merge(target, after);
            }

            if (instruction.OpCode.FlowControl is not (FlowControl.Branch or FlowControl.Return or FlowControl.Throw))
            {
                Merge(instruction.Next, after);
            }
        }
    }

    public static Instruction[] Targets(Instruction instruction) => instruction.Operand switch
    {
        Instruction target => [target],
        Instruction[] targets => targets,
        _ => [],
    };

    /// <summary>The instructions that may have pushed an operand; depth 0 is the top of the stack.</summary>
    public Instruction[] Producers(Instruction consumer, int depth) => _before[consumer][^(depth + 1)];

    /// <summary>The declared type of what an instruction loads or returns, or null where its opcode alone says.</summary>
    public TypeReference? DeclaredType(Instruction instruction) => instruction.OpCode.Code switch
    {
        >= Code.Ldloc_0 and <= Code.Ldloc_3 => _method.Body.Variables[instruction.OpCode.Code - Code.Ldloc_0].VariableType,
        Code.Ldloc or Code.Ldloc_S => ((VariableDefinition)instruction.Operand).VariableType,
        >= Code.Ldarg_0 and <= Code.Ldarg_3 => ArgumentType(instruction.OpCode.Code - Code.Ldarg_0),
        Code.Ldarg or Code.Ldarg_S => ((ParameterDefinition)instruction.Operand).ParameterType,
        Code.Ldfld or Code.Ldsfld => ((FieldReference)instruction.Operand).FieldType,
        Code.Call or Code.Callvirt => ((MethodReference)instruction.Operand).ReturnType,
        Code.Ldobj or Code.Ldelem_Any or Code.Unbox_Any => (TypeReference)instruction.Operand,
        _ => null,
    };

    /// <summary>Single or Double when an operand is a float; otherwise null.</summary>
    public MetadataType? FloatType(Instruction consumer, int depth)
    {
        Instruction? producer = Producers(consumer, depth).FirstOrDefault();
        return producer?.OpCode.Code switch
        {
            null => null,
            Code.Ldc_R4 or Code.Conv_R4 or Code.Ldelem_R4 or Code.Ldind_R4 => MetadataType.Single,
            Code.Ldc_R8 or Code.Conv_R8 or Code.Conv_R_Un or Code.Ldelem_R8 or Code.Ldind_R8 => MetadataType.Double,
            Code.Add or Code.Sub or Code.Mul or Code.Div or Code.Rem or Code.Neg => FloatType(producer, 0),
            _ => DeclaredType(producer) is { MetadataType: MetadataType.Single or MetadataType.Double } type ? type.MetadataType : null,
        };
    }

    private static int Pops(Instruction instruction, int depth) => instruction.OpCode.StackBehaviourPop switch
    {
        StackBehaviour.Pop0 => 0,
        StackBehaviour.Pop1 or StackBehaviour.Popi or StackBehaviour.Popref => 1,
        StackBehaviour.Pop1_pop1 or StackBehaviour.Popi_pop1 or StackBehaviour.Popi_popi or StackBehaviour.Popi_popi8
            or StackBehaviour.Popi_popr4 or StackBehaviour.Popi_popr8 or StackBehaviour.Popref_pop1 or StackBehaviour.Popref_popi => 2,
        StackBehaviour.Varpop when instruction.Operand is IMethodSignature callee =>
            callee.Parameters.Count + (callee.HasThis && instruction.OpCode.Code != Code.Newobj ? 1 : 0),
        StackBehaviour.Varpop or StackBehaviour.PopAll => depth,
        _ => 3,
    };

    private static ImmutableList<Instruction[]> Apply(Instruction instruction, ImmutableList<Instruction[]> stack)
    {
        if (instruction.OpCode.Code == Code.Dup)
        {
            return stack.Add(stack[^1]);
        }

        int pops = Pops(instruction, stack.Count);
        stack = stack.RemoveRange(stack.Count - pops, pops);
        bool pushes = instruction.OpCode.StackBehaviourPush == StackBehaviour.Varpush
            ? ((IMethodSignature)instruction.Operand).ReturnType.MetadataType != MetadataType.Void
            : instruction.OpCode.StackBehaviourPush != StackBehaviour.Push0;
        return pushes ? stack.Add([instruction]) : stack;
    }

    private TypeReference? ArgumentType(int index)
    {
        int parameter = _method.HasThis ? index - 1 : index;
        return parameter < 0 ? null : _method.Parameters[parameter].ParameterType;
    }

    private void Merge(Instruction? target, ImmutableList<Instruction[]> stack)
    {
        if (target is not null && !_before.TryAdd(target, stack))
        {
            _before[target] = [.. _before[target].Zip(stack, (known, added) => known.Union(added).ToArray())];
        }
    }
}
