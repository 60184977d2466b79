using System.Reflection;

namespace Twlas.Tests.Nodes;

/// <summary>Reaches into a running node, to put it in a state that would take months to come about.</summary>
internal static class Private
{
    public static T Field<T>(object owner, string name) => (T)owner.GetType().GetField(name, BindingFlags.Instance | BindingFlags.NonPublic)!.GetValue(owner)!;
}
