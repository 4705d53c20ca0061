// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel/channel_model.h"

#include <Eigen/Core>

namespace gr::ddmcm::core {

/*!
 * The leading eigenvectors of a tap's correlation over so many samples, each times the
 * root of its eigenvalue. A tap of unit power is these columns times independent unit
 * Gaussians, to within about -55 dB.
 */
Eigen::MatrixXd tap_basis(const channel_statistics& channel, int samples);

} // namespace gr::ddmcm::core
