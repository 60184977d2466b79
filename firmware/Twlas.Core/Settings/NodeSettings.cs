using Twlas.Estimation;
using Twlas.Protocol;

namespace Twlas.Settings
{
    internal enum NodeRole
    {
        Tag,
        Listener,
        Anchor,
        Primary,
        Diagnostic,
    }

    internal enum OutputFormat
    {
        Twlas,
        None,
        ArduPilot,
        Px4,
        Nmea,
        Dwm1001Lep,
        Dwm1001Lec,
    }

    /// <summary>A node's settings file, parsed and validated. Each field names its key.</summary>
    internal sealed class NodeSettings
    {
        /// <summary><c>role</c>: tag, listener, anchor, primary or diagnostic. Required.</summary>
        public NodeRole Role;

        /// <summary><c>id</c>: 1 to 65533, unique in the site. Required.</summary>
        public int Id;

        /// <summary><c>pan</c>: 0 to 65534.</summary>
        public int Pan = 0x7A15;

        /// <summary><c>channel</c>: 5 or 9.</summary>
        public int Channel = 5;

        /// <summary><c>antenna_delay_ticks</c>: written to both the transmit and the receive register.</summary>
        public int AntennaDelayTicks = 16385;

        /// <summary><c>tx_power</c>: the byte repeated through TX_POWER; 0 takes the vendor's example for the channel.</summary>
        public int TxPower;

        /// <summary><c>spi_mhz</c>: 1 to 26, once the PLL has locked. Above 7 the bus must be reopened.</summary>
        public int SpiMhz = 7;

        // pin_sck, pin_miso, pin_mosi, pin_cs, pin_reset: the Makerfabs ESP32 UWB DW3000.
        public int PinSck = 18;
        public int PinMiso = 19;
        public int PinMosi = 23;
        public int PinCs = 4;
        public int PinReset = 27;

        /// <summary><c>health_s</c>: seconds between passes over the health lines, at most 3600; 0 prints none.</summary>
        public int HealthSeconds = 5;

        /// <summary><c>rate_hz</c>: 0.05 to 60 on a tag or listener, or <c>max</c>, which is stored as 0.</summary>
        public int RateMillihertz = 10_000;

        /// <summary><c>sleep</c>: whether a tag sleeps between rounds when they are far enough apart.</summary>
        public bool Sleep;

        /// <summary><c>estimator</c>, <c>motion</c>, <c>height_m</c>, <c>side</c>, <c>noise_m</c>, <c>velocity_noise_mps</c>.</summary>
        public readonly EstimatorOptions Estimator = new();

        /// <summary>Primary only: <c>anchor.ID=x,y[,z]</c> in metres, itself included. Other roles fill it from beacons.</summary>
        public readonly Site Site = new();

        /// <summary>Primary only, <c>survey=ID,ID,...</c> in place of <c>anchor.</c> lines: these anchors range to one another.</summary>
        public bool Survey;

        /// <summary>Primary only, <c>slot_us</c>: between responses, 500 to 30000; 0 (<c>auto</c>) follows the nodes' speed.</summary>
        public int SlotUs;

        /// <summary>Primary only, <c>turnaround_us</c>: from request to first response, 500 to 60000; 0 is <c>auto</c>.</summary>
        public int TurnaroundUs;

        /// <summary>Primary only, <c>anchors_per_round</c>: 3 to 8. Fewer make room for more tags.</summary>
        public int AnchorsPerRound = 8;

        /// <summary><c>output</c>: how a tag or listener reports its fixes.</summary>
        public OutputFormat Output;

        /// <summary><c>output_port</c>: whether fixes go to the second UART instead of the console.</summary>
        public bool OutputOnUart;

        /// <summary><c>baud</c>: of that UART. The parser lowers the default for NMEA and DWM1001 lines.</summary>
        public int Baud = 921_600;

        // pin_tx, pin_rx: free on the Makerfabs board with either a WROOM or a WROVER.
        public int PinTx = 25;
        public int PinRx = 26;

        /// <summary><c>raw_stamps</c>: whether each round's stamps follow its fix line.</summary>
        public bool RawStamps;

        /// <summary><c>bearing_deg</c>: of the site's y axis, clockwise from true north.</summary>
        public int BearingMillidegrees;

        /// <summary><c>origin=latitude,longitude[,altitude]</c>: where the site's zero lies on WGS 84, above mean sea level.</summary>
        public bool HasOrigin;
        public int OriginLatitudeE7;
        public int OriginLongitudeE7;
        public int OriginAltitudeMm;

        /// <summary><c>mavlink_system</c>: the vehicle's system id.</summary>
        public int MavlinkSystem = 1;

        /// <summary><c>nmea_epoch</c>: the UTC that NMEA sentences claim at boot, in seconds since 2000. The default is 2026-01-01.</summary>
        public long NmeaEpochSeconds = 9497 * 86_400L;

        /// <summary><c>nmea_satellites</c>: the count that GGA claims.</summary>
        public int NmeaSatellites = 12;
    }
}
