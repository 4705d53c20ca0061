// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel/channel_model.h"

#include <string>

namespace gr::ddmcm::core {

//! A standard's paths together with their Doppler, as at one sample a second.
struct standard_channel {
    std::string name;
    std::vector<path> paths; //!< with delays in seconds, and powers on any scale
    double doppler_hz;       //!< the largest shift of any path
    std::optional<railway> track{};
};

/*!
 * hf_: ITU-R F.1487, annex 3, and CCIR 520. drm_: ETSI ES 201 980, annex B. v2v_: IEEE
 * 802.11-14/0259r0. hst_: 3GPP TS 36.101 and TS 36.141, annex B.3.
 */
const std::vector<standard_channel>& standard_channels();

} // namespace gr::ddmcm::core
