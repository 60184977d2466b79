using System.Globalization;
using Twlas.Bench.Logs;
using Twlas.Bench.Tables;

namespace Twlas.Bench.Monitor;

/// <summary>What is known of the network so far, in bounded memory. The pump writes it; the page and the terminal read it.</summary>
internal sealed class LiveState(string source, TimeProvider clock)
{
    public const int MaxNodes = 256;
    public const int MaxMessages = 60;
    private const int MaxMessageLength = 320;

    private readonly Lock _lock = new();
    private readonly SortedDictionary<int, NodeState> _nodes = [];
    private readonly Dictionary<string, AnchorState> _anchors = [];
    private readonly List<Message> _messages = [];
    private readonly SortedSet<int> _rangedIds = [];
    private Snapshot _totals = new(source, SourceStatus.Reading, 0, 0, 0, 0, 0, [], [], []);
    private long _messageCount;
    private long _rangeCount;

    public void AddAnchors(AnchorFile file)
    {
        lock (_lock)
        {
            foreach (AnchorRow row in file.Anchors)
            {
                Place(row.Name, new Triple(row.XMetres, row.YMetres, row.ZMetres));
            }
        }
    }

    public void Take(LogEntry entry)
    {
        lock (_lock)
        {
            switch (entry)
            {
                case ForeignEntry foreign:
                    Say(MessageKind.Foreign, 0, foreign.Text);
                    break;
                case NoteEntry note:
                    Say(MessageKind.Note, note.NodeId, note.Text);
                    break;
                case AnchorEntry anchor:
                    Place(anchor.AnchorId.ToString(CultureInfo.InvariantCulture), anchor.Metres)?.Take(anchor);
                    break;
                case SiteEntry site:
                    Place(site.AnchorId.ToString(CultureInfo.InvariantCulture), new Triple(site.XMm / 1000.0, site.YMm / 1000.0, site.ZMm / 1000.0));
                    break;
                case RangeEntry range:
                    _rangeCount++;
                    _rangedIds.UnionWith(_rangedIds.Count < MaxNodes ? [range.FromId, range.ToId] : []);
                    break;
                default:
                    Slot(_nodes, entry.NodeId, () => new NodeState(entry.NodeId, clock))?.Take(entry);
                    break;
            }
        }
    }

    public void Report(SourceStatus status, long bytes, LogParser parser)
    {
        lock (_lock)
        {
            if (status != _totals.Status && status != SourceStatus.Ended)
            {
                Say(MessageKind.Link, 0, status == SourceStatus.Unplugged ? $"{source} is unplugged; waiting for it." : $"{source} is back.");
            }

            _totals = new Snapshot(source, status, bytes, parser.SoundLines, parser.BrokenLines, parser.NewerLines, parser.ForeignLines, [], [], []);
        }
    }

    public Snapshot Snapshot(bool withTrails)
    {
        lock (_lock)
        {
            return _totals with
            {
                Nodes = [.. _nodes.Values.Select(node => node.View(withTrails))],
                Anchors = [.. _anchors.OrderBy(pair => pair.Key.Length).ThenBy(pair => pair.Key, StringComparer.Ordinal).Select(pair => pair.Value.View(pair.Key))],
                Messages = [.. _messages],
                Survey = _rangeCount == 0 ? null : new SurveyView(_rangeCount, [.. _rangedIds]),
            };
        }
    }

    /// <summary>The key's value, made if need be; null once the table is full.</summary>
    private static TValue? Slot<TKey, TValue>(IDictionary<TKey, TValue> table, TKey key, Func<TValue> create)
        where TValue : class => table.TryGetValue(key, out TValue? value) ? value : table.Count < MaxNodes ? table[key] = create() : null;

    private AnchorState? Place(string name, Triple metres)
    {
        AnchorState? anchor = Slot(_anchors, name, () => new AnchorState());
        anchor?.Metres = metres;
        return anchor;
    }

    private void Say(MessageKind kind, int node, string text)
    {
        text = text.Length > MaxMessageLength ? text[..MaxMessageLength] : text;
        if (_messages is [.., Message last] && (last.Kind, last.Node, last.Text) == (kind, node, text))
        {
            _messages[^1] = last with { Repeats = last.Repeats + 1 };
            return;
        }

        // Foreign text goes first, so that a stream of NMEA cannot push a warning off the page.
        if (_messages.Count == MaxMessages)
        {
            _messages.RemoveAt(Math.Max(0, _messages.FindIndex(message => message.Kind == MessageKind.Foreign)));
        }

        _messages.Add(new Message(++_messageCount, kind, node, text, 0));
    }
}
