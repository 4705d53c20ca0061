// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "coding/constellation.h"
#include "coding/convolutional_code.h"
#include "detection/search_settings.h"
#include "equalization/local_equalizer.h"
#include "waveform/pulse_design.h"

#include <optional>

namespace gr::ddmcm::core {

enum class csi_kind { perfect, pilots, data_aided };

//! Which link a simulation runs.
enum class framing_kind { codewords, packets, mdlp };

//! The interference that a simulation takes away for the equalizer, to bound what it can
//! do.
enum class genie_kind { none, local, global };

//! Everything that the two ends of a link agree on, and how the receiver works.
struct link_settings {
    channel_model channel; //!< that the link is designed for
    pulse_settings pulse;
    std::vector<int>
        used_carriers; //!< FFT bins, from the lowest frequency to the highest

    modulation points;
    convolutional_code code;
    int data_symbols;       //!< N_i
    int interleaver_spread; //!< N_p
    int pilot_period;       //!< P, or zero

    framing_kind framing;
    int packet_bytes;
    double amplitude; //!< a burst's RMS
    int padding;      //!< zeros after it

    bool has_perfect_sync;
    csi_kind csi;
    int estimator_pilots;
    equalizer_kind equalizer;
    std::optional<double> llr_scale; //!< by the modulation if not given
    int iterations;
    genie_kind genie = genie_kind::none;
    int antennas = 1;         //!< of the receiver
    search_settings search{}; //!< in the place of the turbo loop, if it has a kind

    int subcarriers() const { return pulse.subcarriers; }
    int ici_radius() const { return pulse.ici_radius; }
    int band_size() const { return (2 * ici_radius() + 1) * subcarriers(); }
    //! The mean power of the modulator's output.
    double signal_power() const
    {
        return static_cast<double>(length(used_carriers)) / subcarriers();
    }

    /*!
     * The interference that the equalizer leaves is not Gaussian, which makes the
     * L-values of the larger constellations overconfident.
     */
    equalizer_settings equalizer_for(modulation used) const
    {
        return { equalizer, static_cast<float>(
                                llr_scale.value_or(used > modulation::qpsk ? 0.7 : 1)) };
    }
};

} // namespace gr::ddmcm::core
