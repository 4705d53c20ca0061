// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "equalization/turbo_loop.h"
#include "estimation/data_aided_estimator.h"
#include "framing/codeword_frame.h"
#include "waveform/interference.h"

namespace gr::ddmcm::core {

//! Decodes a codeword_frame whose timing and noise level are known.
class codeword_receiver
{
public:
    //! \param noise_ratio noise power over signal power
    codeword_receiver(const link_settings& link, double noise_ratio);

    void set_noise_ratio(double noise_ratio);

    /*!
     * Takes a frame: for each symbol, pilots too, the demodulator's output and the band.
     * \param errors empty, or the power of each band's error
     */
    void
    load(span<const cf32> received, span<const cf32> bands, span<const float> errors);

    /*!
     * One turbo iteration on that frame. With data-aided estimation, only the first uses
     * the bands that were loaded.
     */
    void iterate();
    turbo_loop& loop() { return d_loop; }

private:
    double d_signal_power;
    int d_ici_radius;
    std::shared_ptr<const frame_format> d_format;
    interference_model d_interference;
    std::vector<cf32> d_covariance;
    float d_noise_power = 0;
    equalizer_settings d_equalizer;
    turbo_loop d_loop;
    std::optional<data_aided_estimator> d_estimator;
    int d_iterations = 0; //!< on this frame so far
};

} // namespace gr::ddmcm::core
