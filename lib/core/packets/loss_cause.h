// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "conditioning/block_cleaner.h"

#include <optional>

namespace gr::ddmcm::core {

//! What a preamble says of its channel, whether or not anything can be decoded.
struct preamble_signs {
    double snr = INFINITY; //!< as a ratio; all paths count as signal, however late
    int taps = 0;          //!< from the first clear path to the last
    std::optional<double> doppler{}; //!< cycles per sample, if it is beyond the design
};

enum class loss_cause { unknown, interference, impulses, delay, doppler, noise };

//! What is known of a burst that was lost.
struct loss_evidence {
    preamble_signs signs;
    const block_repairs& repairs;
    int samples;
    int design_taps;
    //! Of the burst's weakest part, over what its modulation and code need.
    double snr_margin = INFINITY;
};

loss_cause blame(const loss_evidence& evidence);

//! Lost bursts by their causes.
struct loss_counts {
    std::int64_t interference = 0;
    std::int64_t impulses = 0;
    std::int64_t delay = 0;
    std::int64_t doppler = 0;
    std::int64_t noise = 0;
    //! What a design would need for those of late that were lost to it.
    double needed_taps = 0;
    double needed_doppler = 0;

    void add(loss_cause cause, const preamble_signs& signs);
};

} // namespace gr::ddmcm::core
