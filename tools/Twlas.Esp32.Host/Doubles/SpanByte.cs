namespace System;

/// <summary>nanoFramework's stand-in for a span, as far as the board uses it: a whole array, converted implicitly.</summary>
internal readonly ref struct SpanByte(byte[] array)
{
    public byte[] Bytes { get; } = array;

    public static implicit operator SpanByte(byte[] array) => new(array);
}
