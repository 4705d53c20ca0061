// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel/sampled_paths.h"

#include <Eigen/Core>

namespace gr::ddmcm::core {

/*!
 * The leading eigenvectors of a tap's correlation over so many samples, each times the
 * root of its eigenvalue. A tap of unit power is these columns times independent unit
 * Gaussians, to within about -55 dB.
 */
Eigen::MatrixXd tap_basis(const channel_statistics& channel, int samples);

/*!
 * The same across the taps: the leading eigenvectors of their covariance Σ_p g_p g_pᵀ,
 * where g_p is a path's response. On the sample grid each is a single tap.
 */
std::vector<path_response> delay_modes(const sampled_paths& paths);

} // namespace gr::ddmcm::core
