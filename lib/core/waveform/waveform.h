// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/types.h"

#include <algorithm>

namespace gr::ddmcm::core {

//! The mean time of a pulse's energy, in samples from its start.
inline double centre_of(const std::vector<float>& pulse)
{
    double moment = 0;
    double energy = 0;
    for (int n = 0; n < length(pulse); ++n) {
        moment += 1.0 * n * pulse[n] * pulse[n];
        energy += pulse[n] * pulse[n];
    }
    return moment / energy;
}

//! A pair of pulses on a time-frequency lattice: all that equations (1) and (4) need.
struct waveform {
    int subcarriers;             //!< N
    int symbol_samples;          //!< N_s, from one symbol to the next
    std::vector<float> tx_pulse; //!< a, of energy N_s
    std::vector<float> rx_pulse; //!< b, of energy N_s

    //! N_o, the sample at which every subcarrier has phase zero: where b starts.
    int carrier_origin() const
    {
        int first = 0;
        while (rx_pulse[first] == 0) {
            ++first;
        }
        return first % subcarriers;
    }

    //! a at any index.
    float tx_at(int n) const { return n >= 0 && n < length(tx_pulse) ? tx_pulse[n] : 0; }

    //! How far either pulse reaches past its own symbol interval.
    int tail_samples() const
    {
        return std::max({ length(tx_pulse), length(rx_pulse), symbol_samples }) -
               symbol_samples;
    }
};

} // namespace gr::ddmcm::core
