// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel/channel_model.h"

namespace gr::ddmcm::core {

//! How one path spreads over the taps.
struct path_response {
    int first_tap;
    std::vector<float> gains;
};

//! One tap for a whole number of samples, else the interpolation pulse.
path_response response_of(double delay, double power);

//! A channel's paths as the taps of a causal filter.
struct sampled_paths {
    explicit sampled_paths(const channel_model& channel);

    //! Samples added to every path's delay: zero unless one falls between two samples.
    int delay = 0;
    std::vector<path_response> responses;
    //! Each tap's own power, without the correlation of taps that share a path.
    channel_statistics statistics;
};

} // namespace gr::ddmcm::core
