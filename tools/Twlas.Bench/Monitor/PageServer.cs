using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using Twlas.Bench.Cli;

namespace Twlas.Bench.Monitor;

/// <summary>
/// Serves the page and its state, read-only, on 127.0.0.1. It is a bare socket because HttpListener on
/// Windows listens on every interface, and Kestrel would make the tool need the ASP.NET runtime.
/// </summary>
internal sealed class PageServer : IDisposable
{
    public const int UsualPort = 8654;

    private const int MaxHeadBytes = 32_768;
    private const string Policy = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; frame-ancestors 'none'";

    private static readonly TimeSpan IdleLimit = TimeSpan.FromSeconds(20);

    private static readonly Dictionary<string, (string Resource, string Type)> Files = new()
    {
        ["/"] = ("monitor.html", "text/html"),
        ["/monitor.css"] = ("monitor.css", "text/css"),
        ["/monitor.js"] = ("monitor.js", "text/javascript"),
        ["/monitor-map.js"] = ("monitor-map.js", "text/javascript"),
    };

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
    };

    private readonly TcpListener _listener;
    private readonly LiveState _state;

    /// <param name="port">Null for the usual port or, if that is taken, any.</param>
    public PageServer(int? port, LiveState state)
    {
        _state = state;
        _listener = Listen(port ?? UsualPort) ?? (port is null ? Listen(0) : null)
            ?? throw new BadInputException($"Port {port} is taken or not allowed. Give another --http-port, or 0 for any.");
        Address = new Uri($"http://{_listener.LocalEndpoint}/");
        _ = Task.Run(AcceptAsync);
    }

    public Uri Address { get; }

    public void Dispose() => _listener.Dispose();

    private static TcpListener? Listen(int port)
    {
        TcpListener listener = new(IPAddress.Loopback, port);
        try
        {
            listener.Start();
            return listener;
        }
        catch (SocketException)
        {
            listener.Dispose();
            return null;
        }
    }

    /// <summary>A request's line and headers, or null if the client closed or sent too much. Requests here have no body.</summary>
    private static async Task<string[]?> ReadHeadAsync(Stream stream, byte[] buffer, CancellationToken cancel)
    {
        for (int length = 0, count = 1; count > 0 && length < buffer.Length;)
        {
            count = await stream.ReadAsync(buffer.AsMemory(length), cancel);
            length += count;
            if (buffer.AsSpan(0, length).IndexOf("\r\n\r\n"u8) is int end and >= 0)
            {
                return Encoding.Latin1.GetString(buffer, 0, end).Split("\r\n");
            }
        }

        return null;
    }

    private async Task AcceptAsync()
    {
        while (true)
        {
            try
            {
                _ = ServeAsync(await _listener.AcceptTcpClientAsync());
            }
            catch (SocketException error) when (error.SocketErrorCode != SocketError.OperationAborted)
            {
                await Task.Delay(100);
            }
            catch (Exception error) when (error is SocketException or InvalidOperationException)
            {
                return;
            }
        }
    }

    private async Task ServeAsync(TcpClient client)
    {
        using CancellationTokenSource idle = new(IdleLimit);
        byte[] buffer = new byte[MaxHeadBytes];
        try
        {
            NetworkStream stream = client.GetStream();
            for (bool open = true; open && await ReadHeadAsync(stream, buffer, idle.Token) is string[] head; idle.CancelAfter(IdleLimit))
            {
                (string status, string type, byte[] body) = Answer(head);
                open = status == "200 OK" && !head.Contains("Connection: close", StringComparer.OrdinalIgnoreCase);
                string headers = $"HTTP/1.1 {status}\r\nContent-Type: {type}; charset=utf-8\r\nContent-Length: {body.Length}\r\nCache-Control: no-store\r\n"
                    + $"Content-Security-Policy: {Policy}\r\nX-Content-Type-Options: nosniff\r\nConnection: {(open ? "keep-alive" : "close")}\r\n\r\n";
                await stream.WriteAsync((byte[])[.. Encoding.ASCII.GetBytes(headers), .. body], idle.Token);
            }
        }
        catch (Exception error) when (error is IOException or OperationCanceledException or InvalidOperationException)
        {
            // The browser went away or fell silent.
        }
        finally
        {
            client.Dispose();
        }
    }

    private (string Status, string Type, byte[] Body) Answer(string[] head)
    {
        if (head[0].Split(' ') is not ["GET", string target, _])
        {
            return ("405 Method Not Allowed", "text/plain", []);
        }

        // A web page that points its own name at 127.0.0.1 still sends that name. Any port will do, for SSH tunnels.
        string? host = head.FirstOrDefault(line => line.StartsWith("Host:", StringComparison.OrdinalIgnoreCase))?.Split(':')[1].Trim().ToLowerInvariant();
        if (host is not ("127.0.0.1" or "localhost"))
        {
            return ("403 Forbidden", "text/plain", Encoding.UTF8.GetBytes($"Open {Address}"));
        }

        string path = target.Split('?')[0];
        if (path == "/state")
        {
            return ("200 OK", "application/json", JsonSerializer.SerializeToUtf8Bytes(_state.Snapshot(withTrails: true), Json));
        }

        if (!Files.TryGetValue(path, out (string Resource, string Type) file))
        {
            return ("404 Not Found", "text/plain", []);
        }

        using Stream resource = typeof(PageServer).Assembly.GetManifestResourceStream(file.Resource)!;
        byte[] body = new byte[resource.Length];
        resource.ReadExactly(body);
        return ("200 OK", file.Type, body);
    }
}
