namespace Twlas
{
    /// <summary>The console or a UART.</summary>
    public interface IOutputPort
    {
        /// <summary>Sends the first <paramref name="count"/> bytes. The buffer is reused after the call.</summary>
        void Write(byte[] buffer, int count);

        /// <summary>Copies bytes that have already arrived, without waiting, and returns how many.</summary>
        int Read(byte[] buffer);
    }
}
