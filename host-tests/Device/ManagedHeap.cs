using System.Reflection;
using System.Text;

namespace Twlas.Tests.Device;

/// <summary>What a graph of objects would take on a 32-bit nanoCLR, whose heap is made of 12-byte blocks.</summary>
internal static class ManagedHeap
{
    private const int BlockBytes = 12;

    /// <summary>Counts the firmware's objects that can be reached from the root or from Core's static fields.</summary>
    public static int BytesOf(object root)
    {
        HashSet<object> seen = new(ReferenceEqualityComparer.Instance);
        Stack<object?> pending = new(typeof(Fix).Assembly.GetTypes()
            .SelectMany(type => FieldsOf(type, BindingFlags.Static)).Where(field => !field.IsLiteral).Select(field => field.GetValue(null)).Append(root));
        int blocks = 0;
        while (pending.TryPop(out object? item))
        {
            if (item is not (null or ValueType) && seen.Add(item))
            {
                blocks += BlocksOf(item, pending);
            }
        }

        return blocks * BlockBytes;
    }

    private static int BlocksOf(object item, Stack<object?> pending)
    {
        switch (item)
        {
            case string text:
                // A literal stays in flash and takes one block, so this errs high.
                return 1 + Blocks(Encoding.UTF8.GetByteCount(text) + 1);
            case object?[] references:
                Array.ForEach(references, pending.Push);
                return 2 + references.Length;
            case Array numbers:
                return 2 + Blocks(Buffer.ByteLength(numbers));
            case not null when Weaver.Pricing.AreaOf(new Mono.Cecil.TypeReference(item.GetType().Namespace, item.GetType().Name, null, null)) is not null:
                FieldInfo[] fields = [.. FieldsOf(item.GetType(), BindingFlags.Instance)];
                Array.ForEach(fields, field => pending.Push(field.GetValue(item)));
                return 1 + fields.Length;
            default:
                return 0;
        }
    }

    private static int Blocks(int bytes) => (bytes + BlockBytes - 1) / BlockBytes;

    private static IEnumerable<FieldInfo> FieldsOf(Type? type, BindingFlags kind) => type is null || type == typeof(object) || type.IsEnum
        ? []
        : type.GetFields(kind | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly).Concat(FieldsOf(type.BaseType, kind));
}
