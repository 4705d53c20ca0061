// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel/channel_model.h"
#include "waveform/waveform.h"

namespace gr::ddmcm::core {

enum class pulse_kind {
    toms,         //!< the best transmit pulse for a rectangular receive pulse
    roms,         //!< the best receive pulse for a rectangular transmit pulse
    joms,         //!< both optimised, in turns
    custom,       //!< the user's; one that is not given is the best partner of the other
    cp_ofdm,      //!< this and the rest are in baseline_pulses.h
    gaussian,     //!< at both ends
    orthogonal,   //!< Strohmer and Beaver's: the orthogonal pulse nearest to a Gaussian
    biorthogonal, //!< a Gaussian, received with its dual
};

struct pulse_settings {
    pulse_kind kind;
    int subcarriers;
    int symbol_samples;
    int ici_radius;
    double noise_power; //!< σ² that the design assumes, for unit signal power
    channel_statistics channel;
    std::vector<double> tx_pulse;
    std::vector<double> rx_pulse;

    bool operator==(const pulse_settings& other) const;
};

/*!
 * The max-SINR pulses of Das and Schniter (2007), section III, or a baseline. They are
 * real, because the Doppler spectrum is even. Recent designs are remembered. Thread-safe.
 */
waveform design_waveform(const pulse_settings& settings);

} // namespace gr::ddmcm::core
