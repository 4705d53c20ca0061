// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "coding/constellation.h"
#include "support/lane_array.h"

namespace gr::ddmcm::core {

/*!
 * Each symbol's mean and variance, equations (25) and (26), from the sum of two arrays of
 * L-values. `moments` gets three rows for each subcarrier: real, imaginary, variance.
 */
void soft_symbols(const constellation& points,
                  const lane_array& prior,
                  const lane_array& extrinsic,
                  lane_array& moments);

} // namespace gr::ddmcm::core
