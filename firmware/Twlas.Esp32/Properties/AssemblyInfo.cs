using System.Reflection;

[assembly: AssemblyTitle("Twlas.Esp32")]
[assembly: AssemblyVersion("0.1.0.0")]
