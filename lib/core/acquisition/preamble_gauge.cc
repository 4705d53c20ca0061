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
//! Of the power at a burst's start. With so little noise, it must repeat well.
constexpr double clear_rise = 12;

} // namespace

std::optional<double> preamble_gauge::excess_doppler() const
{
    const int period = d_shape.period();
    const auto predicted = [&](double doppler) {
        return d_after_one * d_shape.likeness(2, doppler) / d_shape.likeness(1, doppler);
    };
    const double doubt = (0.05 + 2.5 * (1 - d_after_one * d_after_one) /
                                     std::sqrt(d_shape.steady_samples() - 2 * period)) /
                         std::sqrt(d_preambles) / d_shape.likeness(1, 0);
    const double most = most_turn / period;
    double doppler =
        std::max(tolerated_factor * d_doppler, d_doppler + tolerated_turn / period);
    if (doppler >= most || d_after_two >= predicted(doppler) - doubt) {
        return std::nullopt;
    }
    while (doppler < most && predicted(doppler) > d_after_two) {
        doppler *= 1.03;
    }
    return doppler;
}

preamble_signs preamble_gauge::measure(span<const cf32> steady, span<const cf32> before)
{
    const int periods = d_shape.detected_periods();
    if (periods == 0) {
        return {};
    }
    const cf64 one = correlation_at(steady, d_shape.period());
    const cf64 two = correlation_at(steady, 2 * d_shape.period());
    // The first turns with the carrier, and gives the second its sign.
    const double signed_two =
        periods == 1 ? (two * std::polar(1.0, -2 * std::arg(one))).real() : std::abs(two);
    d_preambles = std::min(d_preambles + 1, most_preambles);
    d_after_one += (std::abs(one) - d_after_one) / d_preambles;
    d_after_two += (signed_two - d_after_two) / d_preambles;

    preamble_signs signs;
    signs.doppler = excess_doppler();
    const double rise = real_dot(steady, steady) * length(before) /
                        (real_dot(before, before) * 1.0 * length(steady) + 1e-300);
    if (rise > clear_rise &&
        std::abs(one) < 0.6 * d_shape.likeness(1, tolerated_factor * d_doppler)) {
        double doppler = tolerated_factor * d_doppler + tolerated_turn / d_shape.period();
        while (d_shape.likeness(1, doppler) > std::min(std::abs(one), d_after_one)) {
            doppler *= 1.03;
        }
        return { rise - 1, 0, doppler };
    }
    const double signal_share =
        std::abs(periods == 1 ? one : two) /
        std::max(d_shape.likeness(periods, signs.doppler.value_or(d_doppler)), 0.1);
    signs.snr = signal_share / std::max(1 - signal_share, 1e-3);
    return signs;
}

} // namespace gr::ddmcm::core
