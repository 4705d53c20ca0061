// SPDX-License-Identifier: GPL-3.0-or-later
#include "acquisition/repetition_detector.h"

#include "support/vector_ops.h"

namespace gr::ddmcm::core {
namespace {

int ring_size(int least)
{
    int size = 1;
    while (size < least) {
        size *= 2;
    }
    return size;
}

} // namespace

// On noise, the measure exceeds t with probability exp(-t × the window's samples).
repetition_detector::repetition_detector(int period,
                                         int periods,
                                         int samples,
                                         int antennas)
    : d_step(period / 2), d_lag(2 * periods), d_window(samples / d_step - d_lag),
      d_threshold(std::max(6.0 / (d_window * d_step), 0.015)),
      d_ring_size(ring_size(d_window + d_lag + 1)), d_ring(antennas * d_ring_size)
{
}

void repetition_detector::restart()
{
    std::fill(d_ring.begin(), d_ring.end(), step_sums());
    d_steps = d_position = 0;
    d_last_measure = d_peak_measure = 0;
    d_peak.reset();
}

void repetition_detector::add_step(int antenna, const sample_history& history)
{
    const cf32* now = history.at(d_position);
    const cf32* before = d_steps < d_lag ? now : history.at(oldest_needed());
    const auto [energy, correlation] = energy_and_dot(now, before, d_step);
    sums(antenna, -1) = { energy, (energy + sums(antenna, d_lag - 1).energy) / 2,
                          correlation };
}

cf64 repetition_detector::measure(int antenna)
{
    if (d_steps < d_window + d_lag) {
        return 0;
    }
    cf64 covariance;
    double variance = 0;
    const step_sums* ring = &d_ring[antenna * d_ring_size];
    for (std::int64_t step = d_steps; step > d_steps - d_window; --step) {
        const step_sums& own = ring[step & (d_ring_size - 1)];
        variance += own.mean_energy;
        covariance += own.correlation;
    }
    sums(antenna, 0).window_covariance = covariance;

    // A tone repeats too, but it did so a window earlier.
    const double change =
        power_of(covariance - sums(antenna, d_window + d_lag).window_covariance);
    const double least = d_threshold * variance * variance;
    const bool counts = power_of(covariance) > least && change > least;
    return counts ? covariance / variance : 0;
}

std::optional<repetition> repetition_detector::scan(span<const sample_history> histories)
{
    while (d_position + d_step <= histories.front().end()) {
        for (int antenna = 0; antenna < length(histories); ++antenna) {
            add_step(antenna, histories[antenna]);
        }
        ++d_steps;
        d_position += d_step;
        repetition found{ d_position };
        found.is_faint = true;
        cf64 turn;
        double now = 0;
        for (int antenna = 0; antenna < length(histories); ++antenna) {
            const cf64 coefficient = measure(antenna);
            if (coefficient == 0.0) {
                continue;
            }
            found.clarity[antenna] = power_of(coefficient);
            // Not the clarity, which peaks after one symbol if silence came first.
            now += std::sqrt(found.clarity[antenna] *
                             power_of(sums(antenna, 0).window_covariance));
            found.is_faint &= found.clarity[antenna] < 2 * d_threshold;
            turn += found.clarity[antenna] * coefficient;
        }
        if (now > std::max(std::exchange(d_last_measure, now), d_peak_measure)) {
            d_peak_measure = now;
            found.frequency = std::arg(turn) / (2 * pi * d_lag * d_step);
            d_peak = found;
        }
        if (d_peak && d_position >= d_peak->end + d_window * d_step) {
            d_peak_measure = 0;
            return std::exchange(d_peak, std::nullopt);
        }
    }
    return std::nullopt;
}

} // namespace gr::ddmcm::core
