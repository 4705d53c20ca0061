// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/channel_model.h"

#include "support/types.h"

namespace gr::ddmcm::core {

double railway::shift_at(double travelled) const
{
    const double to_mast = std::abs(travelled - mast_spacing) - mast_spacing / 2;
    return to_mast / std::sqrt(to_mast * to_mast + mast_distance * mast_distance);
}

double channel_statistics::mean_delay() const
{
    double mean = 0;
    for (int tap = 0; tap < taps(); ++tap) {
        mean += tap * tap_powers[tap];
    }
    return mean;
}

std::vector<double> channel_statistics::correlations(int lags) const
{
    std::vector<double> values(lags);
    for (int lag = 0; lag < lags; ++lag) {
        values[lag] = spectrum.correlation(doppler * lag);
    }
    return values;
}

bool channel_statistics::operator==(const channel_statistics& other) const
{
    return tap_powers == other.tap_powers && doppler == other.doppler &&
           spectrum == other.spectrum;
}

channel_model channel_model::on_sample_grid() const
{
    channel_model snapped{ {}, doppler, spectrum, track };
    for (const auto& original : paths) {
        const double early = std::floor(original.delay + 1e-9);
        const double late_share =
            original.delay - early < 1e-9 ? 0 : original.delay - early;
        const auto add = [&](double delay, double share) {
            path& part = snapped.paths.emplace_back(original);
            part.delay = delay;
            part.power *= share;
        };
        add(early, 1 - late_share);
        if (late_share > 0) {
            add(early + 1, late_share);
        }
    }
    return snapped;
}

channel_statistics channel_model::statistics() const
{
    std::vector<double> powers;
    for (const auto& snapped : on_sample_grid().paths) {
        const auto tap = static_cast<std::size_t>(snapped.delay);
        powers.resize(std::max(powers.size(), tap + 1));
        powers[tap] += snapped.power;
    }
    return { powers, doppler, spectrum };
}

doppler_spectrum channel_model::mean_spectrum() const
{
    constexpr int steps = 64;
    std::vector<double> density(steps);
    const auto add_line = [&](double shift, double power) {
        density[std::min(static_cast<int>(std::abs(shift) * steps), steps - 1)] += power;
    };
    for (const auto& p : paths) {
        const double scattered = p.power / (1 + p.k_factor);
        const path_spectrum own = p.spectrum.value_or(path_spectrum{ spectrum, 0, 1 });
        for (int i = 0; i < steps; ++i) {
            const double low = 1.0 * i / steps;
            const double high = (i + 1.0) / steps;
            density[i] += scattered *
                          (own.power_between(low, high) + own.power_between(-high, -low));
        }
        const int places = track ? 64 * steps : 1;
        for (int i = 0; i < places; ++i) {
            const double share =
                track ? track->shift_at(track->period() * i / places) : 1;
            add_line(p.doppler_share * share, (p.power - scattered) / places);
        }
    }
    return doppler_spectrum(density);
}

} // namespace gr::ddmcm::core
