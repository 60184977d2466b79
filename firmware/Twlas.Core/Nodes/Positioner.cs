using Twlas.Estimation;
using Twlas.Estimation.Tracking;
using Twlas.Protocol;
using Twlas.Timing;

namespace Twlas.Nodes
{
    /// <summary>
    /// Stamps in, fix out. It keeps the node's clock as integers and takes it out of the stamps, so that the
    /// estimator's floats see only what that clock got wrong: a second of offset is 3e8 m, where a float
    /// steps by 32 m. It reads no clock and no radio, so a logged round solves again to the same fix.
    /// </summary>
    internal sealed class Positioner
    {
        /// <summary>No radio reaches this far: a response that leaves more is wild, and so is a clock that leaves most of them so.</summary>
        private const float ClockLimitMetres = 2000f;
        private const float WildMetres = 1e6f;

        public readonly Fix Fix;

        private readonly Estimator _estimator;
        private readonly Site _site;
        private readonly Round _round = new();
        private readonly ClockMap _clock = new();
        private int _networkEpoch;
        private int _localEpoch;
        private bool _clockSolved;

        public Positioner(EstimatorOptions options, Site site)
        {
            _estimator = options.Kind == EstimatorKind.Tracked ? new Tracker(options) : new SingleRoundEstimator(options);
            _site = site;
            Fix = new Fix(_estimator.Estimate);
        }

        /// <summary>Fills <see cref="Fix"/>, all but its board time.</summary>
        public void Solve(StampedRound stamps)
        {
            ClockMap clock = _clock;
            Round round = _round;
            long localTicks = stamps.RequestLocalTicks;
            bool sameNetwork = stamps.NetworkEpoch == _networkEpoch;
            bool continues = sameNetwork && stamps.LocalEpoch == _localEpoch;
            long networkTicks = continues ? clock.ToNetwork(localTicks) : stamps.RoughNetworkTicks;
            bool carried = continues && _clockSolved;

            // Try the clock as it stands, then the one that each response in turn suggests: any one may be wild.
            // A round that no clock explains, as when its frames were delayed on the way, counts as empty.
            bool explained = continues && Fill(stamps, networkTicks);
            for (int i = 0; !explained && i < stamps.Count; i++)
            {
                long suggestedTicks = Suggest(stamps, stamps.Responses[i]);
                if (explained = Fill(stamps, suggestedTicks))
                {
                    carried = false;
                    networkTicks = suggestedTicks;
                }
            }

            float elapsedSeconds = (networkTicks - clock.NetworkTicks) * Ticks.SecondsEach;
            if (!sameNetwork || elapsedSeconds < 0f)
            {
                // A restarted primary may hold another site.
                _estimator.Reset();
                elapsedSeconds = 0f;
            }

            round.Count = explained ? stamps.Count : 0;
            round.Kind = stamps.Overheard ? RoundKind.Overheard : RoundKind.TwoWay;
            round.ElapsedSeconds = elapsedSeconds;
            round.ClockCarried = carried;
            if (round.HasVelocity = stamps.HasVelocity)
            {
                round.VxMps = stamps.VxMmPerSecond * 0.001f;
                round.VyMps = stamps.VyMmPerSecond * 0.001f;
                round.VzMps = stamps.VzMmPerSecond * 0.001f;
            }

            Fix fix = Fix;
            fix.Outcome = _estimator.Update(round);
            Estimate estimate = fix.Estimate;
            if (_clockSolved = estimate.HasClock)
            {
                float offsetTicks = estimate.OffsetMetres * Ticks.PerMetre;
                float rate = clock.Rate - (estimate.DriftMps * (1f / Ticks.MetresPerSecondOfLight));
                networkTicks -= (long)(offsetTicks < 0f ? offsetTicks - 0.5f : offsetTicks + 0.5f);
                _clockSolved = rate > -ClockMap.MaxRate && rate < ClockMap.MaxRate;
                clock.Rate = _clockSolved ? rate : 0f;
            }

            fix.LocalTicks = clock.LocalTicks = localTicks;
            fix.NetworkTicks = clock.NetworkTicks = networkTicks;
            fix.NetworkEpoch = _networkEpoch = stamps.NetworkEpoch;
            fix.DriftPpm = clock.Rate * -1e6f;
            fix.RoundCount++;
            _localEpoch = stamps.LocalEpoch;
        }

        /// <summary>The round's network time if this response is right. A listener's is off by the distance to the anchor.</summary>
        private long Suggest(StampedRound stamps, StampedResponse response)
        {
            long waitTicks = Ticks.Difference(response.ResponseRxLocalStamp, stamps.RequestLocalTicks);
            long ticks = Ticks.Extend(response.ResponseTxNetworkStamp, stamps.RoughNetworkTicks) - waitTicks - (long)(_clock.Rate * waitTicks);
            return stamps.Overheard ? ticks : ticks + (Ticks.Difference(response.RequestRxNetworkStamp, ticks) >> 1);
        }

        /// <summary>Writes the observations for this network time of the round, and returns whether most agree with it.</summary>
        private bool Fill(StampedRound stamps, long networkTicks)
        {
            StampedResponse[] responses = stamps.Responses;
            Observation[] observations = _round.Observations;
            SiteAnchor[] anchors = _site.Anchors;
            long localTicks = stamps.RequestLocalTicks;
            float rate = _clock.Rate;
            float rhoMetresEach = stamps.Overheard ? 0f : Ticks.MetresEach;
            int count = stamps.Count;
            int dissent = 0;
            for (int i = 0; i < count; i++)
            {
                // Ticks.Difference written out three times: the calls would cost as much as the rest.
                StampedResponse response = responses[i];
                long waitTicks = response.ResponseRxLocalStamp - localTicks;
                float wait = (waitTicks << Ticks.WrapShift) >> Ticks.WrapShift;
                float rho = (((response.RequestRxNetworkStamp - networkTicks) << Ticks.WrapShift) >> Ticks.WrapShift) * rhoMetresEach;
                float tau = ((((waitTicks + networkTicks - response.ResponseTxNetworkStamp) << Ticks.WrapShift) >> Ticks.WrapShift) + (rate * wait)) * Ticks.MetresEach;
                if ((rho * rho) + (tau * tau) > 2f * ClockLimitMetres * ClockLimitMetres)
                {
                    dissent++;
                    rho = tau = WildMetres;
                    wait = 0f;
                }

                Observation observation = observations[i];
                SiteAnchor anchor = anchors[observation.SiteIndex = response.SiteIndex];
                observation.AnchorXMetres = anchor.XMetres;
                observation.AnchorYMetres = anchor.YMetres;
                observation.AnchorZMetres = anchor.ZMetres;
                observation.RhoMetres = rho;
                observation.TauMetres = tau;
                observation.TauDelaySeconds = wait * Ticks.SecondsEach;
                observation.SyncVarianceM2 = response.SyncVarianceCm2 * 1e-4f;
                observation.PowerRatio = response.PowerRatio16 * 0.0625f;
            }

            return 2 * dissent <= count;
        }
    }
}
