using Twlas.Timing;

namespace Twlas.Protocol
{
    /// <summary>A response: when the anchor heard the request and when it answered, both in network time.</summary>
    internal static class ResponseFrame
    {
        public const int RequesterWord = Frame.PayloadWord;

        /// <summary>The request's sequence number below, the slot above.</summary>
        public const int SlotWord = RequesterWord + 1;
        public const int RequestRxWord = SlotWord + 1;
        public const int ResponseTxWord = RequestRxWord + 3;
        public const int SyncVarianceWord = ResponseTxWord + 3;

        /// <summary>Measured on the request. The path is the same both ways, and the anchor has time that the tag lacks.</summary>
        public const int PowerRatioWord = SyncVarianceWord + 1;
        public const int EpochWord = PowerRatioWord + 1;
        public const int PositionWord = EpochWord + 1;
        public const int Bytes = 2 * (PositionWord + 5);

        /// <summary>In <see cref="Frame.TypeWord"/>: the primary has heard another tag with the requester's id.</summary>
        public const int DuplicateIdFlag = 0x0100;

        /// <summary>From the marker to the end of the frame.</summary>
        public const int TailUs = 84;

        public static void WriteAnswer(ushort[] words, ushort[] request, int slot, long requestRxNetworkTicks, long responseTxNetworkTicks)
        {
            int sequence = request[Frame.SequenceWord];
            words[Frame.SequenceWord] = (ushort)sequence;
            words[RequesterWord] = (ushort)((request[Frame.SourceWord] >> 8) | (request[Frame.VersionWord] << 8));
            words[SlotWord] = (ushort)((sequence & 0xFF) | (slot << 8));
            words[EpochWord] = request[RequestFrame.EpochWord];
            words[RequestRxWord] = (ushort)requestRxNetworkTicks;
            words[RequestRxWord + 1] = (ushort)(requestRxNetworkTicks >> 16);
            words[RequestRxWord + 2] = (ushort)((int)(requestRxNetworkTicks >> 32) & 0xFF);
            words[ResponseTxWord] = (ushort)responseTxNetworkTicks;
            words[ResponseTxWord + 1] = (ushort)(responseTxNetworkTicks >> 16);
            words[ResponseTxWord + 2] = (ushort)((int)(responseTxNetworkTicks >> 32) & 0xFF);
        }

        public static void Read(ushort[] words, StampedResponse response)
        {
            // Through an int local: widening a ushort directly gives nanoCLR an unsigned long.
            int low = words[RequestRxWord];
            response.RequestRxNetworkStamp = ((long)(words[RequestRxWord + 1] | ((words[RequestRxWord + 2] & 0xFF) << 16)) << 16) + low;
            low = words[ResponseTxWord];
            response.ResponseTxNetworkStamp = ((long)(words[ResponseTxWord + 1] | ((words[ResponseTxWord + 2] & 0xFF) << 16)) << 16) + low;
            response.SyncVarianceCm2 = words[SyncVarianceWord];
            response.PowerRatio16 = words[PowerRatioWord] & 0xFFF;
        }
    }
}
