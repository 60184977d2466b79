namespace Twlas.Bench.Simulate;

/// <summary>An evenly spaced sample of a stream of any length: when it is full it drops every other item.</summary>
internal sealed class Thinned<T>(int capacity)
{
    private List<T> _items = [];
    private long _offered;
    private long _stride = 1;

    public IReadOnlyList<T> Items => _items;

    public void Add(T item)
    {
        if (_offered++ % _stride != 0)
        {
            return;
        }

        _items.Add(item);
        if (_items.Count > capacity)
        {
            _items = [.. _items.Where((_, index) => index % 2 == 0)];
            _stride *= 2;
        }
    }
}
