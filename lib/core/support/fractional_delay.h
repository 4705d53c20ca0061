// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/types.h"

namespace gr::ddmcm::core {

//! An interpolating filter reaches this many samples to each side.
inline constexpr int interpolator_reach = 16;

/*!
 * The band-limited interpolation pulse at `offset` samples from its centre: a sinc under
 * a Kaiser window. Its error is below -50 dB up to 0.45 cycles per sample.
 */
inline double interpolation_pulse(double offset)
{
    constexpr double beta = 5;
    if (std::abs(offset - std::round(offset)) < 1e-9) {
        return std::abs(offset) < 0.5 ? 1 : 0;
    }
    const double position = offset / interpolator_reach;
    if (std::abs(position) >= 1) {
        return 0;
    }
    const double window =
        std::cyl_bessel_i(0, beta * std::sqrt(1 - position * position)) /
        std::cyl_bessel_i(0, beta);
    return window * std::sin(pi * offset) / (pi * offset);
}

} // namespace gr::ddmcm::core
