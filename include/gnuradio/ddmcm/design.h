// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ddmcm/config.h>

namespace gr::ddmcm {

//! How well a config's pulses suit its channel, with every subcarrier in use.
struct pulse_figures {
    //! The power that stays on its subcarrier, over noise and out-of-target interference.
    double sinr_db;
    //! The same with no noise.
    double sir_db;
    /*!
     * Row r, column d: the mean power that arrives r - (rows - 1) / 2 symbols later and d
     * subcarriers higher, modulo their number.
     */
    std::vector<std::vector<double>> interference;
};

//! \param snr_db the config's design_snr_db if not given
DDMCM_API pulse_figures design(const config& cfg, std::optional<double> snr_db = {});

//! The mean power at each whole sample of delay that the link is designed for. It sums
//! to 1.
DDMCM_API std::vector<double> tap_powers(const config& cfg);

} // namespace gr::ddmcm
