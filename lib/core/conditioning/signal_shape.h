// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "waveform/waveform.h"

namespace gr::ddmcm::core {

//! What a wanted signal looks like, so that it is not taken for interference.
struct signal_shape {
    double occupancy = 1; //!< the share of the band that it fills
    int cycle = 1;        //!< samples after which its mean power repeats
    double crest = 1;     //!< the highest mean power in a cycle, over the mean
    int gap = 0;          //!< the samples of a cycle that have almost none
};

inline signal_shape shape_of(const waveform& wave, double occupancy)
{
    std::vector<double> powers(wave.symbol_samples);
    for (int n = 0; n < length(wave.tx_pulse); ++n) {
        powers[n % wave.symbol_samples] += wave.tx_pulse[n] * wave.tx_pulse[n];
    }
    return { occupancy, wave.symbol_samples,
             *std::max_element(powers.begin(), powers.end()),
             static_cast<int>(std::count_if(powers.begin(), powers.end(),
                                            [](double power) { return power < 0.25; })) };
}

} // namespace gr::ddmcm::core
