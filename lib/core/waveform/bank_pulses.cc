// SPDX-License-Identifier: GPL-3.0-or-later
#include "waveform/bank_pulses.h"

#include "support/types.h"

#include <Eigen/Core>

namespace gr::ddmcm::core {
namespace {

using Eigen::ArrayXd;

//! The sum over each comb of samples `period` apart.
ArrayXd fold(const ArrayXd& values, int period)
{
    ArrayXd sums = ArrayXd::Zero(period);
    for (int first = 0; first < length(values); first += period) {
        const int count = std::min(period, length(values) - first);
        sums.head(count) += values.segment(first, count);
    }
    return sums;
}

/*!
 * The interference among a pulse's shifts, and a quarter of its gradient. There is none
 * if the pulse times its shift in time folds to zero, and its square folds to one.
 */
std::pair<double, ArrayXd> interference(const ArrayXd& pulse, int period, int interval)
{
    double power = 0;
    ArrayXd slope = ArrayXd::Zero(pulse.size());
    for (int shift = 0; shift < length(pulse); shift += interval) {
        const int count = length(pulse) - shift;
        const ArrayXd error =
            fold(pulse.head(count) * pulse.tail(count), period) - (shift == 0 ? 1 : 0);
        const ArrayXd spread = error.replicate(ceil_div(count, period), 1);
        power += (shift == 0 ? 1 : 2) * error.square().mean();
        slope.head(count) += spread.head(count) * pulse.tail(count);
        if (shift > 0) {
            slope.tail(count) += spread.head(count) * pulse.head(count);
        }
    }
    return { power, slope };
}

} // namespace

std::vector<double> tapered_rectangle(int samples, int overhang)
{
    std::vector<double> pulse(samples + 2 * overhang, 1);
    for (int i = 0; i < 2 * overhang; ++i) {
        pulse[i] = pulse[length(pulse) - 1 - i] =
            std::sin(pi * (i + 0.5) / (4 * overhang));
    }
    return pulse;
}

// Steps of half the slope are Newton's iteration for Löwdin's orthogonalisation. Held to
// a finite length they go on to repair what cutting that pulse short would spoil.
std::vector<double> orthogonalised_gaussian(int period, int interval, int samples)
{
    constexpr int most_steps = 2000;
    constexpr int newton_steps = 10;
    constexpr double momentum = 0.9;
    const double edge = (samples - 1) / (2 * std::sqrt(period * interval));
    ArrayXd pulse = (-pi * ArrayXd::LinSpaced(samples, -edge, edge).square()).exp();
    pulse /= std::sqrt(fold(pulse.square(), period).maxCoeff());
    ArrayXd move = ArrayXd::Zero(samples);
    for (int step = 0; step < most_steps; ++step) {
        const auto [power, slope] = interference(pulse, period, interval);
        if (power < from_db(step < most_steps / 10 ? -80 : -66)) {
            break;
        }
        move = (step < newton_steps ? 0 : momentum) * move - slope / 2;
        pulse += move;
    }
    return { pulse.begin(), pulse.end() };
}

} // namespace gr::ddmcm::core
