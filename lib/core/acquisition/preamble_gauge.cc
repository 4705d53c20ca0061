// SPDX-License-Identifier: GPL-3.0-or-later
#include "acquisition/preamble_gauge.h"

#include "support/vector_ops.h"

#include <algorithm>

namespace gr::ddmcm::core {
namespace {

constexpr int most_preambles = 8;
//! A link still works at this multiple of its Doppler, and at this many cycles a period.
constexpr double tolerated_factor = 1.35;
constexpr double tolerated_turn = 0.05;
//! Cycles a period. Beyond, the likeness after two periods rises again.
constexpr double most_turn = 0.3;

cf64 correlation_at(span<const cf32> samples, int lag)
{
    const auto earlier = samples.first(samples.size() - lag);
    const auto later = samples.subspan(lag);
    return cf64(complex_dot(later, earlier)) /
           std::sqrt(1.0 * real_dot(earlier, earlier) * real_dot(later, later) + 1e-300);
}

} // namespace

preamble_gauge::preamble_gauge(int period, double doppler)
    : d_period(period), d_doppler(doppler)
{
}

double preamble_gauge::likeness(double doppler, int periods) const
{
    return std::cyl_bessel_j(0, 2 * pi * doppler * periods * d_period);
}

preamble_signs preamble_gauge::measure(span<const cf32> repeated)
{
    const cf64 one = correlation_at(repeated, d_period);
    const double two =
        (correlation_at(repeated, 2 * d_period) * std::polar(1.0, -2 * std::arg(one)))
            .real();
    d_preambles = std::min(d_preambles + 1, most_preambles);
    d_after_one += (std::abs(one) - d_after_one) / d_preambles;
    d_after_two += (two - d_after_two) / d_preambles;

    const auto predicted = [&](double doppler) {
        return d_after_one * likeness(doppler, 2) / likeness(doppler, 1);
    };
    const double most = most_turn / d_period;
    const double tolerated =
        std::max(tolerated_factor * d_doppler, d_doppler + tolerated_turn / d_period);
    const double doubt = (0.05 + 2.5 * (1 - d_after_one * d_after_one) /
                                     std::sqrt(length(repeated) - 2 * d_period)) /
                         std::sqrt(d_preambles);
    preamble_signs signs;
    if (tolerated < most && d_after_two < predicted(tolerated) - doubt) {
        double doppler = tolerated;
        while (doppler < most && predicted(doppler) > d_after_two) {
            doppler *= 1.03;
        }
        signs.doppler = doppler;
    }
    const double signal_share =
        std::abs(one) / likeness(std::min(signs.doppler.value_or(d_doppler), most), 1);
    signs.snr = signal_share / std::max(1 - signal_share, 1e-3);
    return signs;
}

} // namespace gr::ddmcm::core
