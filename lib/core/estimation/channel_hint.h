// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "waveform/coupling.h"

#include <algorithm>

namespace gr::ddmcm::core {

//! What is known of a frame's channel before it is estimated.
struct channel_hint {
    float noise_power;                //!< per sample
    std::vector<float> delay_profile; //!< on the estimator's taps; empty for the design's
    tap_range support;                //!< of that profile
    double most_doppler = 1;          //!< in cycles per sample

    //! Moves with a frame that is `shift` samples later, and leaves `room` beside the
    //! paths.
    void retime(int shift, int room)
    {
        const int taps = length(delay_profile);
        std::rotate(delay_profile.begin(), delay_profile.begin() + wrap(shift, taps),
                    delay_profile.end());
        support.first = std::clamp(support.first - shift - room, 0, taps - 1);
        support.end = std::clamp(support.end - shift + room, support.first + 1, taps);
    }

    //! The same, for a frame that may have a path on any tap.
    void open_up(int shift)
    {
        const int taps = length(delay_profile);
        retime(shift, taps);
        for (float& power : delay_profile) {
            power = 0.7F * power + 0.3F / static_cast<float>(taps);
        }
    }
};

} // namespace gr::ddmcm::core
