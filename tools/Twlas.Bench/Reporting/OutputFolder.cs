using System.Security.Cryptography;
using System.Text;
using Twlas.Bench.Cli;

namespace Twlas.Bench.Reporting;

/// <summary>
/// The folder of <c>--out</c>. A second run replaces the first run's files, but never a file that someone else put there
/// or that this run reads: a list in the folder records which files are ours and, for those written whole, what they held.
/// </summary>
internal sealed class OutputFolder
{
    private const string ListName = ".twlas-files";

    private readonly Dictionary<string, string> _hashOfOurs = [];
    private readonly string[] _inputs;

    private OutputFolder(string path, string[] inputs)
    {
        Root = path;
        _inputs = inputs;
        foreach (string[] entry in File.Exists(ListPath) ? File.ReadLines(ListPath).Select(line => line.Split('\t')) : [])
        {
            _hashOfOurs[entry[0]] = entry.ElementAtOrDefault(1) ?? "";
        }
    }

    public string Root { get; }

    private string ListPath => Path.Combine(Root, ListName);

    /// <summary>Creates the folder. Call it before the long work, so that a refusal comes at once.</summary>
    /// <param name="names">The files that will be written, as far as they are known.</param>
    /// <param name="inputs">The files that the command reads.</param>
    public static OutputFolder Open(string path, IEnumerable<string> names, params string?[] inputs)
    {
        if (path.Length == 0)
        {
            throw new BadInputException("--out is empty. Name a folder, or . for this one.");
        }

        try
        {
            Directory.CreateDirectory(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException($"{path}: {(File.Exists(path) ? "is a file." : "cannot be created. " + error.Message)} Give --out a folder that you can write to.");
        }

        OutputFolder folder = new(path, [.. inputs.OfType<string>().Where(input => input.Length > 0).Select(Path.GetFullPath)]);
        foreach (string name in names)
        {
            folder.RefuseIfNotOurs(name);
        }

        return folder;
    }

    /// <summary>Claims a file name in the folder and returns its path.</summary>
    public string Claim(string name)
    {
        RefuseIfNotOurs(name);
        Record(name, hash: "");
        return Path.Combine(Root, name);
    }

    /// <summary>Writes a whole file as UTF-8 and returns its path. Once the user has edited it, it is theirs.</summary>
    public string Write(string name, string text)
    {
        string path = Claim(name);
        File.WriteAllText(path, text);
        Record(name, HashOf(path));
        return path;
    }

    public StreamWriter CreateText(string name) => new(Create(name), new UTF8Encoding(encoderShouldEmitUTF8Identifier: false), 1 << 16) { NewLine = "\n" };

    public FileStream Create(string name) => new(Claim(name), FileMode.Create, FileAccess.Write, FileShare.Read);

    private static string HashOf(string path) => Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(path)));

    private void Record(string name, string hash)
    {
        _hashOfOurs[name] = hash;
        File.WriteAllLines(ListPath, _hashOfOurs.Select(entry => $"{entry.Key}\t{entry.Value}"));
    }

    private void RefuseIfNotOurs(string name)
    {
        string path = Path.Combine(Root, name);
        if (_inputs.Contains(Path.GetFullPath(path)))
        {
            throw new BadInputException($"{path}: is an input of this command and would be overwritten. Give --out another folder.");
        }

        string? hash = _hashOfOurs.GetValueOrDefault(name);
        if (Path.Exists(path) && (hash is null || (hash.Length > 0 && hash != HashOf(path))))
        {
            throw new BadInputException($"{path}: {(hash is null ? "exists and was not written by twlas" : "has been edited since twlas wrote it")}. Move it, or give --out another folder.");
        }
    }
}
