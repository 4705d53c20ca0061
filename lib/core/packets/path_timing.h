// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel/channel_model.h"
#include "waveform/coupling.h"

namespace gr::ddmcm::core {

//! Where the paths that a burst has shown lie, in samples.
struct path_extent {
    int first = 0;
    int last = 0;
    double centroid = 0;

    int taps() const { return last - first + 1; }
    path_extent moved(int samples) const
    {
        return { first + samples, last + samples, centroid + samples };
    }
};

//! Of the taps that hold more than a trace of an estimated profile.
path_extent extent_of(span<const float> profile, int first_delay);

/*!
 * How much later a burst is than `paths` take it to be. The pulses suit the design's mean
 * delay best, so the power's centroid goes there, but only as far as every path still
 * fits between the design's first and last taps. A path counts however deep it has faded.
 */
int lateness(const path_extent& paths, const channel_statistics& design);

/*!
 * The timings to try if a path was in a fade while `paths` were measured: it may be
 * before them or after them. None if they leave no room for one beyond `grid`.
 */
std::vector<int> other_latenesses(const path_extent& paths,
                                  const channel_statistics& design,
                                  const tap_grid& grid);

} // namespace gr::ddmcm::core
