namespace Twlas.Protocol
{
    internal enum FrameType
    {
        /// <summary>Not a frame that this node can use.</summary>
        None,
        Beacon,
        Request,
        Response,
        Join,
        Report,
    }

    /// <summary>
    /// The header that all frames share: an IEEE 802.15.4 broadcast data frame, then version, type and
    /// flags. Frames are handled as little-endian words, which halves the work, and element 0 is the
    /// driver's: the field at byte offset n is element 1 + n / 2. docs/protocol.md has the layouts.
    /// </summary>
    internal static class Frame
    {
        public const int Version = 1;
        public const int Control = 0x8841;

        public const int ControlWord = 1;

        /// <summary>Sequence number below, the PAN id's low byte above.</summary>
        public const int SequenceWord = 2;

        /// <summary>The PAN id's high byte below, the broadcast address above.</summary>
        public const int PanWord = 3;
        public const int SourceWord = 4;

        /// <summary>The source's high byte below, the version above.</summary>
        public const int VersionWord = 5;

        /// <summary>Type below, flags above.</summary>
        public const int TypeWord = 6;
        public const int PayloadWord = 7;

        /// <summary>A frame of this many bytes with its header filled in.</summary>
        public static ushort[] Create(FrameType type, int bytes, int pan, int sourceId)
        {
            ushort[] words = new ushort[1 + (bytes / 2)];
            words[ControlWord] = Control;
            words[SequenceWord] = (ushort)(pan << 8);
            words[PanWord] = (ushort)(0xFF00 | (pan >> 8));
            words[SourceWord] = (ushort)(0x00FF | (sourceId << 8));
            words[VersionWord] = (ushort)((Version << 8) | (sourceId >> 8));
            words[TypeWord] = (ushort)type;
            return words;
        }

        public static int SourceId(ushort[] words) => (words[SourceWord] >> 8) | ((words[VersionWord] & 0xFF) << 8);

        /// <summary>Steps the sequence number, leaving the PAN id's byte beside it alone.</summary>
        public static void NextSequence(ushort[] words)
        {
            int word = words[SequenceWord];
            words[SequenceWord] = (ushort)((word & 0xFF00) | ((word + 1) & 0xFF));
        }

        /// <summary>
        /// The type of a frame that is ours and long enough; otherwise it counts the reason. Bytes past
        /// the known fields are ignored, which leaves room for later ones and for authentication.
        /// </summary>
        public static FrameType Classify(ushort[] words, int bytes, int pan, int[] counters)
        {
            if (words[ControlWord] != Control || ((words[SequenceWord] >> 8) | (words[PanWord] << 8)) != (0xFF0000 | pan) || bytes < 12)
            {
                counters[(int)Counter.ForeignFrames]++;
                return FrameType.None;
            }

            if (words[VersionWord] >> 8 != Version)
            {
                counters[(int)Counter.UnknownVersions]++;
                return FrameType.None;
            }

            FrameType type = (FrameType)(words[TypeWord] & 0xFF);
            int neededBytes = type switch
            {
                FrameType.Beacon => BeaconFrame.Bytes,
                FrameType.Request => RequestFrame.Bytes,
                FrameType.Response => ResponseFrame.Bytes,
                FrameType.Join => JoinFrame.Bytes,
                FrameType.Report => ReportFrame.Bytes,
                _ => int.MaxValue,
            };
            if (bytes >= neededBytes)
            {
                return type;
            }

            counters[(int)Counter.MalformedFrames]++;
            return FrameType.None;
        }

        /// <summary>The sum of the words from <paramref name="first"/> up to, but without, <paramref name="end"/>.</summary>
        public static int Sum(ushort[] words, int first, int end)
        {
            int sum = 0;
            for (int i = first; i < end; i++)
            {
                sum += words[i];
            }

            return sum;
        }

        // The radio's checksum covers the air but not the SPI wires. Frames whose contents are
        // remembered therefore end in a sum of their own, from the source address on.
        public static void Seal(ushort[] words, int sumWord) => words[sumWord] = (ushort)Sum(words, SourceWord, sumWord);

        public static bool IsSealed(ushort[] words, int sumWord) => words[sumWord] == (Sum(words, SourceWord, sumWord) & 0xFFFF);

        public static int ReadInt32(ushort[] words, int at) => words[at] | (words[at + 1] << 16);

        public static void WriteInt32(ushort[] words, int at, int value)
        {
            words[at] = (ushort)value;
            words[at + 1] = (ushort)(value >> 16);
        }

        public static long ReadInt64(ushort[] words, int at)
        {
            // Through int locals: widening a ushort directly gives nanoCLR an unsigned long.
            int lowest = words[at];
            int second = words[at + 1];
            return ((long)(words[at + 2] | (words[at + 3] << 16)) << 32) + ((long)second << 16) + lowest;
        }

        public static void WriteInt64(ushort[] words, int at, long value)
        {
            words[at] = (ushort)value;
            words[at + 1] = (ushort)(value >> 16);
            words[at + 2] = (ushort)(value >> 32);
            words[at + 3] = (ushort)(value >> 48);
        }

        public static void WritePosition(ushort[] words, int at, SiteAnchor anchor)
        {
            WriteInt32(words, at, anchor.XMm);
            WriteInt32(words, at + 2, anchor.YMm);
            WriteInt32(words, at + 4, anchor.ZMm);
        }
    }
}
