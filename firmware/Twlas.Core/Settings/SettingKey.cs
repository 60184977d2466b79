namespace Twlas.Settings
{
    /// <summary>The keys of a settings file, grouped by the roles that read them.</summary>
    internal enum SettingKey
    {
        Version,
        Role,
        Id,
        Pan,
        Channel,
        AntennaDelayTicks,
        TxPower,
        SpiMhz,
        PinSck,
        PinMiso,
        PinMosi,
        PinCs,
        PinReset,
        HealthS,
        Sleep,
        RateHz,
        Estimator,
        Motion,
        HeightM,
        Side,
        NoiseM,
        VelocityNoiseMps,
        Output,
        OutputPort,
        Baud,
        PinTx,
        PinRx,
        RawStamps,
        BearingDeg,
        Origin,
        MavlinkSystem,
        NmeaEpoch,
        NmeaSatellites,
        Anchor,
        Survey,
        SlotUs,
        TurnaroundUs,
        AnchorsPerRound,
    }

    internal static class SettingKeys
    {
        /// <summary>In the order of <see cref="SettingKey"/>. One literal is far smaller than an initialiser.</summary>
        public static readonly string[] Names = (
            "version role id pan channel antenna_delay_ticks tx_power spi_mhz pin_sck pin_miso pin_mosi pin_cs "
            + "pin_reset health_s sleep rate_hz estimator motion height_m side noise_m velocity_noise_mps output "
            + "output_port baud pin_tx pin_rx raw_stamps bearing_deg origin mavlink_system nmea_epoch "
            + "nmea_satellites anchor.ID survey slot_us turnaround_us anchors_per_round").Split(' ');

        /// <summary>The key's number, or -1.</summary>
        public static int Find(string name) =>
            name.StartsWith("anchor.") ? (int)SettingKey.Anchor : SettingValue.IndexOf(Names, name);

        /// <summary>The key that starts most like a misspelt one, or null when none comes close.</summary>
        public static string? Nearest(string name)
        {
            string? nearest = null;
            int longest = 2;
            foreach (string candidate in Names)
            {
                int shared = 0;
                while (shared < name.Length && shared < candidate.Length && name[shared] == candidate[shared])
                {
                    shared++;
                }

                if (shared > longest)
                {
                    longest = shared;
                    nearest = candidate;
                }
            }

            return nearest;
        }

        /// <summary>The diagnostic role takes every key, so that any node's file can be tried by changing one line.</summary>
        public static bool Applies(SettingKey key, NodeRole role)
        {
            if (key < SettingKey.Sleep || role == NodeRole.Diagnostic)
            {
                return true;
            }

            return key >= SettingKey.Anchor
                ? role == NodeRole.Primary
                : role == NodeRole.Tag || (role == NodeRole.Listener && key != SettingKey.Sleep);
        }
    }
}
