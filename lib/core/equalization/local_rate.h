// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "equalization/band_system.h"

namespace gr::ddmcm::core {

//! The receiver of Das and Schniter's achievable-rate paper, section II.
struct local_receiver {
    int radius;     //!< D_r: it combines the subcarriers this near to a symbol's own
    int ici_spread; //!< D_h: it heeds the symbols within D_r + D_h
};

/*!
 * The sum of equation (22) of that paper, in bits, for each column's Gaussian symbols.
 *
 * The receiver decodes the subcarriers in turn. It cancels the near symbols that it has
 * decoded, and combines against the other near ones. The far ones interfere in full. So
 * the band may be much wider than the receiver's radius, up to a diagonal for each
 * subcarrier. The observations are not read.
 */
std::vector<double> local_rates(const band_system& system, local_receiver receiver);

} // namespace gr::ddmcm::core
