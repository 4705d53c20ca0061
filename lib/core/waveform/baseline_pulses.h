// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "waveform/pulse_design.h"

namespace gr::ddmcm::core {

/*!
 * The pulses that Das and Schniter (2007) compare theirs with, in section V-B. They try
 * to suppress all interference, so neither the ICI radius nor the noise shapes them.
 */

//! Rectangles. The guard samples are the cyclic prefix.
waveform cp_ofdm_waveform(const pulse_settings& settings);

//! Of kind gaussian, orthogonal or biorthogonal, as wide as gives the least interference.
waveform dilated_waveform(const pulse_settings& settings);

} // namespace gr::ddmcm::core
