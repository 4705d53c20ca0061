// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/types.h"

namespace gr::ddmcm::core {

/*!
 * How a burst's delay and carrier wander while it lasts. Both are given at the sender's
 * samples 0, step, 2 step and so on, with straight lines between and beyond.
 */
struct burst_motion {
    int step = 1;
    std::vector<double> delays;      //!< samples; none if the burst stands still
    std::vector<double> frequencies; //!< cycles per sample; as many

    //! A delay that grows by `stretch` in each sample, and is zero at sample `origin`.
    static burst_motion steady(double stretch, double origin);

    bool is_still() const { return delays.empty(); }
    double delay_at(double sample) const { return value_at(delays, sample); }
    double frequency_at(double sample) const { return value_at(frequencies, sample); }
    //! The same, but later by so many samples throughout.
    burst_motion delayed(double samples) const;

    //! Fills `out` with what would have come without the motion, from sample `first` on.
    void undo(span<const cf32> samples, int first, span<cf32> out) const;

private:
    double value_at(const std::vector<double>& values, double sample) const;
};

} // namespace gr::ddmcm::core
