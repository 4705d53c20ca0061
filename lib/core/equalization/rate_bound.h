// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "equalization/band_system.h"

namespace gr::ddmcm::core {

/*!
 * log₂ det(I + H^H Σ⁻¹ H) for each column: the bits that its Gaussian symbols carry to
 * the best receiver. It takes dense matrices, and so a time cubic in the subcarriers.
 */
std::vector<double> rate_bounds(const band_system& system);

} // namespace gr::ddmcm::core
