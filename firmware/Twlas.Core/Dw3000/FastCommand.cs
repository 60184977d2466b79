namespace Twlas.Dw3000
{
    /// <summary>One-byte commands, as they go on the wire: 0x81 plus twice the command's code.</summary>
    internal enum FastCommand : byte
    {
        TxRxOff = 0x81,
        Tx = 0x83,
        Rx = 0x85,
        DelayedTx = 0x87,
        DelayedRx = 0x89,
        DelayedTxThenRx = 0x9B,
    }
}
