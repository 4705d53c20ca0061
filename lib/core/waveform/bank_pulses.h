// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

namespace gr::ddmcm::core {

// The symmetric pulses that make a filter bank orthogonal. Their scale is arbitrary.

/*!
 * A rectangle of `samples`, with `overhang` more on each side. Each edge is a quarter of
 * a sine wave, so the power that is folded back over it makes the rectangle whole again.
 */
std::vector<double> tapered_rectangle(int samples, int overhang);

/*!
 * A Gaussian with the proportions of the lattice, made orthogonal to its shifts by
 * `interval` samples and by 1 / `period` cycles per sample, to within -65 dB. The
 * interval must exceed the period by a sixteenth.
 */
std::vector<double> orthogonalised_gaussian(int period, int interval, int samples);

} // namespace gr::ddmcm::core
