// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/interference_source.h"

namespace gr::ddmcm::core {

interference_source::carrier::carrier(const interferer& described,
                                      std::uint64_t seed,
                                      double phase)
    : settings(described), random(seed), elapsed(described.period * random.uniform()),
      is_up(random.below(2) == 1), rotation(phasor(phase))
{
    start_period();
}

void interference_source::carrier::start_period()
{
    const auto [kind, middle, power, width, period] = settings;
    is_up = kind == interferer_kind::drifting ? !is_up : random.below(2) == 1;
    const double swing = is_up ? width : -width;
    double frequency = middle;
    double slope = 0;
    if (kind == interferer_kind::drifting) {
        slope = swing / period;
        frequency += slope * elapsed - swing / 2;
    } else if (kind == interferer_kind::fsk) {
        frequency += swing / 2;
    }
    level = kind == interferer_kind::keyed && !is_up ? 0 : std::sqrt(power);
    rotation /= std::abs(rotation);
    turn = phasor(frequency);
    sweep = phasor(slope);
}

cf64 interference_source::carrier::next()
{
    const cf64 value = level * rotation;
    rotation *= turn;
    turn *= sweep;
    // A step of Newton's method holds it at one, or rounding would grow as time squared.
    turn *= 1.5 - power_of(turn) / 2;
    elapsed += 1;
    if (elapsed >= settings.period) {
        elapsed -= settings.period;
        start_period();
    }
    return value;
}

interference_source::interference_source(const interference_settings& settings,
                                         std::uint64_t seed,
                                         int antenna)
    : d_impulses(settings.impulses), d_events(derive_seed(seed, 0)),
      d_phases(derive_seed(seed, 1 + antenna))
{
    constexpr double highest_resonance = 0.4; // cycles per sample: within a link's band
    const double resonance = highest_resonance * (2 * d_events.uniform() - 1);
    if (d_impulses.ringing > 0) {
        d_pole = std::exp(-1 / d_impulses.ringing) * phasor(resonance);
    }
    // Streams of their own, so that adding an interferer changes nothing else.
    split_mix seeds(d_events.next());
    split_mix phases(d_phases.next());
    for (const auto& each : settings.interferers) {
        d_carriers.emplace_back(each, seeds.next(), phases.uniform());
    }
}

cf64 interference_source::next_impulse()
{
    constexpr double inaudible = 1e-40; // ends a ring before it reaches slow denormals
    d_ring = power_of(d_ring) > inaudible ? d_ring * d_pole : 0;
    if (d_events.uniform() < d_impulses.rate) {
        d_ring += std::sqrt(d_impulses.power) * phasor(d_phases.uniform());
    }
    return d_ring;
}

void interference_source::add_to(span<cf32> samples, double amplitude)
{
    for (cf32& sample : samples) {
        cf64 sum = next_impulse();
        for (auto& each : d_carriers) {
            sum += each.next();
        }
        sample += cf32(amplitude * sum);
    }
}

} // namespace gr::ddmcm::core
