using System.Reflection;

[assembly: AssemblyTitle("Twlas.SelfTest")]
[assembly: AssemblyVersion("0.1.0.0")]
