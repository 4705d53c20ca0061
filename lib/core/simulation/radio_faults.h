// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel/interference_source.h"
#include "channel/moving_source.h"
#include "support/random.h"
#include "support/types.h"

namespace gr::ddmcm::core {

//! What a pair of real radios does to a burst: the limits of each trial's offsets.
struct radio_faults {
    double carrier_offset = 0; //!< subcarriers
    double clock_ppm = 0;
    double dc_power = 0; //!< over the signal's
    // These are the same in every trial. A drift with no time of its own takes a burst.
    motion_settings motion{};
    interference_settings interference{};
};

//! The signal as a clock sees it that takes `ratio` of its samples to make one.
std::vector<cf32> resample(span<const cf32> signal, double ratio, double first_time);

} // namespace gr::ddmcm::core
