// SPDX-License-Identifier: GPL-3.0-or-later
#include "waveform/interference.h"

#include <numeric>

namespace gr::ddmcm::core {

interference_model::interference_model(const waveform& wave,
                                       const channel_statistics& channel,
                                       int ici_radius)
    : d_wave(wave), d_channel(channel), d_ici_radius(ici_radius),
      d_correlation(channel.correlations(length(wave.rx_pulse))),
      d_folded_noise(wave.subcarriers), d_folded_isi(wave.subcarriers)
{
    const int n = wave.subcarriers;
    const int origin = wave.carrier_origin();
    for (int i = 0; i < length(wave.rx_pulse); ++i) {
        d_folded_noise[wrap(i - origin, n)] += wave.rx_pulse[i] * wave.rx_pulse[i];
    }
    fold_isi();
    d_isi = std::accumulate(d_folded_isi.begin(), d_folded_isi.end(), 0.0) / n;
    const auto own = profile(0);
    d_signal = own[0];
    d_far_ici =
        std::accumulate(own.begin() + ici_radius + 1, own.end() - ici_radius, 0.0);
}

int interference_model::symbol_reach() const
{
    return std::max(length(d_wave.rx_pulse) - 1,
                    length(d_wave.tx_pulse) + d_channel.taps() - 2) /
           d_wave.symbol_samples;
}

std::vector<double> interference_model::window(int tap, int symbols) const
{
    std::vector<double> values(d_wave.rx_pulse.size());
    for (int i = 0; i < length(values); ++i) {
        values[i] = double{ d_wave.rx_pulse[i] } *
                    d_wave.tx_at(i - tap + symbols * d_wave.symbol_samples);
    }
    return values;
}

// With every subcarrier on, a symbol's samples correlate only at multiples of N.
void interference_model::fold_isi()
{
    const int n = d_wave.subcarriers;
    const int origin = d_wave.carrier_origin();
    for (int symbols = -symbol_reach(); symbols <= symbol_reach(); ++symbols) {
        for (int tap = 0; tap < d_channel.taps() && symbols != 0; ++tap) {
            const auto seen = window(tap, symbols);
            for (int i = 0; i < length(seen); ++i) {
                for (int j = i % n; j < length(seen); j += n) {
                    d_folded_isi[wrap(i - origin, n)] += d_channel.tap_powers[tap] *
                                                         seen[i] * seen[j] *
                                                         d_correlation[std::abs(i - j)];
                }
            }
        }
    }
}

std::vector<double> interference_model::profile(int symbols) const
{
    const int n = d_wave.subcarriers;
    const int size = length(d_wave.rx_pulse);
    std::vector<double> by_lag(size);
    for (int tap = 0; tap < d_channel.taps(); ++tap) {
        const auto seen = window(tap, symbols);
        for (int i = 0; i < size; ++i) {
            const double weight = d_channel.tap_powers[tap] * seen[i];
            for (int lag = 0; weight != 0 && lag < size - i; ++lag) {
                by_lag[lag] += weight * seen[i + lag];
            }
        }
    }
    std::vector<double> cosines(n);
    for (int i = 0; i < n; ++i) {
        cosines[i] = std::cos(2 * pi * i / n);
    }
    std::vector<double> powers(n);
    for (int offset = 0; offset < n; ++offset) {
        double total = by_lag[0];
        for (int lag = 1; lag < size; ++lag) {
            total += 2 * by_lag[lag] * d_correlation[lag] * cosines[offset * lag % n];
        }
        powers[offset] = std::max(total, 0.0) / n / n;
    }
    return powers;
}

double interference_model::sinr(double noise_power) const
{
    return d_signal / covariance(noise_power).front().real();
}

std::vector<double> interference_model::folded_disturbance(double noise_power,
                                                           double isi_scale) const
{
    std::vector<double> powers(d_folded_noise.size());
    for (int i = 0; i < length(powers); ++i) {
        powers[i] = noise_power * d_folded_noise[i] + isi_scale * d_folded_isi[i];
    }
    return powers;
}

std::vector<cf32> interference_model::covariance(double noise_power,
                                                 double interference_scale) const
{
    const auto powers = folded_disturbance(noise_power, interference_scale);
    const int n = length(powers);
    std::vector<cf32> values;
    for (int offset = 0; offset <= 2 * d_ici_radius; ++offset) {
        const cf64 turn = phasor(-static_cast<double>(offset) / n);
        cf64 total;
        for (int i = n - 1; i >= 0; --i) {
            total = total * turn + powers[i];
        }
        values.emplace_back(total / static_cast<double>(n));
    }
    values.front() += static_cast<float>(interference_scale * d_far_ici);
    return values;
}

} // namespace gr::ddmcm::core
