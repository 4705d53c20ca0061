// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/types.h"

namespace gr::ddmcm::core {

/*!
 * Undoes the steps of a radio's gain control, and returns how many there were. A step is
 * a change of level that is sharper than the fading around it, and that lasts.
 *
 * \param block_powers the power of each run of `block` samples
 * \param cycle        samples over which the signal's own power evens out. No step is
 *                     sought so near to either end
 */
int undo_gain_steps(span<cf32> samples,
                    span<const float> block_powers,
                    int block,
                    int cycle);

} // namespace gr::ddmcm::core
