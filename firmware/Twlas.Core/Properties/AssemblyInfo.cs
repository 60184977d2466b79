using System.Reflection;
using System.Runtime.CompilerServices;

[assembly: AssemblyTitle("Twlas.Core")]
[assembly: AssemblyVersion("0.1.0.0")]
[assembly: InternalsVisibleTo("Twlas.Esp32")]
[assembly: InternalsVisibleTo("Twlas.SelfTest")]
#if !NANOFRAMEWORK_1_0
[assembly: InternalsVisibleTo("twlas")]
[assembly: InternalsVisibleTo("Twlas.Esp32.Host")]
[assembly: InternalsVisibleTo("Twlas.Simulation")]
[assembly: InternalsVisibleTo("Twlas.Tests")]
[assembly: InternalsVisibleTo("Twlas.Transcripts")]
#endif
