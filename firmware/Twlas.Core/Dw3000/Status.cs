namespace Twlas.Dw3000
{
    /// <summary>Bits of SYS_STATUS. A healthy chip sets others too, so test masks and never equality.</summary>
    internal static class Status
    {
        public const int PllLocked = 1 << 1;
        public const int Sent = 1 << 7;

        /// <summary>RXFCG and CIADONE: the checksum is good and the stamp is ready.</summary>
        public const int GoodFrame = (1 << 14) | (1 << 10);

        /// <summary>RXPHE, RXFCE, RXFSL, CIAERR, RXSTO and ARFE.</summary>
        public const int ReceiveErrors = 0x34059000 & ~(1 << 28);

        /// <summary>RXFTO and RXPTO.</summary>
        public const int Timeouts = 0x00220000;

        /// <summary>SPIRDY and RCINIT. Sources disagree on which of them means ready, so both are required.</summary>
        public const int Booted = (1 << 23) | (1 << 24);

        /// <summary>HPDWARN: the time asked for has passed.</summary>
        public const int Late = 1 << 27;

        public const int Overrun = 1 << 20;
        public const int Filtered = 1 << 29;

        /// <summary>SYS_STATE, exactly, after a delayed transmission that failed without raising <see cref="Late"/>.</summary>
        public const int SilentlyLateState = 0x000D0000;
    }
}
