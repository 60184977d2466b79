using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Twlas.Benchmarks;

// In process, because a generated project would build everything again.
IConfig config = DefaultConfig.Instance.AddJob(Job.Default.WithToolchain(InProcessEmitToolchain.Instance).AsDefault());
return BenchmarkRunner.Run<SolveBenchmarks>(config, args).Reports.All(report => report.Success) ? 0 : 1;
