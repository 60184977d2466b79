using Twlas.Dw3000;
using Twlas.Protocol;
using Twlas.Timing;

namespace Twlas.Nodes
{
    /// <summary>An anchor's answer to a request. Its path sets the turnaround, so it neither prints nor allocates.</summary>
    internal sealed class Responder
    {
        public readonly ushort[] Words;

        /// <summary>When the latest response leaves.</summary>
        public long TransmitLocalTicks;

        private readonly Radio _radio;
        private readonly ClockMap _clock;

        public Responder(Radio radio, ClockMap clock, int pan, int id)
        {
            _radio = radio;
            _clock = clock;
            Words = Frame.Create(FrameType.Response, ResponseFrame.Bytes, pan, id);
        }

        /// <summary>Answers the request that the radio holds. Returns false when it was too late.</summary>
        public bool Answer(int slot, long requestLocalTicks, long requestNetworkTicks, Schedule schedule, int thenListenAfterUs)
        {
            Radio radio = _radio;
            ushort[] words = Words;
            long localTicks = radio.Aim(requestLocalTicks + schedule.TurnaroundTicks + (slot * schedule.SlotTicks));
            words[ResponseFrame.PowerRatioWord] = (ushort)radio.ReadPowerRatio16();
            ResponseFrame.WriteAnswer(words, radio.Frame, slot, requestNetworkTicks, _clock.ToNetwork(localTicks));
            bool armed = radio.TransmitAt(words, localTicks, thenListenAfterUs);
            TransmitLocalTicks = localTicks;
            return armed;
        }
    }
}
