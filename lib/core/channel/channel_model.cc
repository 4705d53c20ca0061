// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/channel_model.h"

#include "support/types.h"

namespace gr::ddmcm::core {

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
    channel_model snapped{ {}, doppler, spectrum };
    for (const auto& original : paths) {
        const double early = std::floor(original.delay + 1e-9);
        const double late_share =
            original.delay - early < 1e-9 ? 0 : original.delay - early;
        snapped.paths.push_back({ early, original.power * (1 - late_share),
                                  original.k_factor, original.doppler });
        if (late_share > 0) {
            snapped.paths.push_back({ early + 1, original.power * late_share,
                                      original.k_factor, original.doppler });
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

} // namespace gr::ddmcm::core
