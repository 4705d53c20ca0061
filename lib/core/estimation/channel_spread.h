// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "waveform/coupling.h"

namespace gr::ddmcm::core {

//! Where a channel's power lies, in samples and in cycles per sample.
struct channel_spread {
    double mean_delay = 0;
    double delay_spread = 0; //!< RMS
    double mean_doppler = 0;
    double doppler = 0; //!< of the Jakes spectrum with the same RMS width
};

//! \param taps node after node
channel_spread
measure_spread(span<const cf32> taps, const tap_grid& grid, int symbol_samples);

} // namespace gr::ddmcm::core
