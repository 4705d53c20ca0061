// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/fractional_delay.h"

namespace gr::ddmcm::core {

//! The band-limited signal at any times, in samples. Silence lies before and after it.
void interpolate(span<const cf32> signal, span<const double> times, span<cf32> out);

} // namespace gr::ddmcm::core
