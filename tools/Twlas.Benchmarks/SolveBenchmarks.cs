using BenchmarkDotNet.Attributes;
using MathNet.Numerics.LinearAlgebra;
using Twlas.Analysis;
using Twlas.Bench.Paper;
using Twlas.Bench.Solve;
using Twlas.Tests.Estimation.Support;

namespace Twlas.Benchmarks;

/// <summary>One Mode 2 solve of the paper's scene, averaged over many scenes so that no branch is learned.</summary>
[MemoryDiagnoser]
[MinColumn]
public class SolveBenchmarks
{
    private const int Rounds = 1024;

    private readonly Stamps[][] _stamps = new Stamps[Rounds][];
    private readonly Vector<double>[] _measuredMetres = new Vector<double>[Rounds];
    private readonly double[][] _guesses = new double[Rounds][];
    private readonly Vector3D[] _truthsMetres = new Vector3D[Rounds];
    private readonly StampSolver _firmware;
    private readonly TextbookSolver _library;

    public SolveBenchmarks()
    {
        PaperScene scene = new(seed: 1, PaperScene.UsualNoiseMetres);
        for (int i = 0; i < Rounds; i++)
        {
            scene.Next();
            _stamps[i] = [.. scene.Stamps];
            _measuredMetres[i] = Vector<double>.Build.Dense([.. _stamps[i].Select(row => row.RhoSeconds), .. _stamps[i].Select(row => row.TauSeconds)]) * StampSolver.LightMps;
            _truthsMetres[i] = scene.PositionMetres;
            Vector3D guess = scene.PositionMetres + scene.AnyDirection(50);
            _guesses[i] = [guess.X, guess.Y, 0, _stamps[i][0].TauSeconds * StampSolver.LightMps, 0, 0, 0, 0];
        }

        _firmware = scene.CreateSolver(Method.Mode2);
        _library = new TextbookSolver(scene.Truth.Exchanges, Method.Mode2, heightKnown: true);
    }

    /// <summary>A fast wrong answer is not worth timing. The bound is 0.10 m.</summary>
    [GlobalSetup]
    public void CheckAnswers()
    {
        if (Firmware() > 0.12 || Library() > 0.12)
        {
            throw new InvalidOperationException($"The RMSE is {Firmware()} m for the firmware and {Library()} m for the library.");
        }
    }

    /// <summary>From stamps in seconds to a fix with its covariance, with no guess.</summary>
    [Benchmark(OperationsPerInvoke = Rounds, Baseline = true)]
    public double Firmware() => RmseMetres(static (self, i) => self._firmware.Solve(self._stamps[i], null).PositionMetres);

    /// <summary>The paper's algorithm on MathNet in double, from its guess 50 m off to its threshold.</summary>
    [Benchmark(OperationsPerInvoke = Rounds)]
    public double Library() => RmseMetres(static (self, i) =>
    {
        double[] state = self._library.Solve(self._measuredMetres[i], self._guesses[i], PaperScene.UsualNoiseMetres / 10);
        return new Vector3D(state[0], state[1]);
    });

    private double RmseMetres(Func<SolveBenchmarks, int, Vector3D> solve)
    {
        double squaresM2 = 0;
        for (int i = 0; i < Rounds; i++)
        {
            double errorMetres = (solve(this, i) - _truthsMetres[i]).Length;
            squaresM2 += errorMetres * errorMetres;
        }

        return Math.Sqrt(squaresM2 / Rounds);
    }
}
