// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/types.h"

namespace gr::ddmcm::core {

/*!
 * Continues the carriers in the middle of `samples` into a `margin` at each end, by
 * linear prediction. A carrier that stopped dead there would splatter over the whole
 * band.
 */
void extrapolate(span<cf32> samples, int margin);

} // namespace gr::ddmcm::core
