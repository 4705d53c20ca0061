// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel/channel_model.h"
#include "waveform/waveform.h"

namespace gr::ddmcm::core {

/*!
 * Where a waveform's power goes on a channel, on average: what the equalizer can use, and
 * what it must take as noise. Powers are per subcarrier, for unit symbols on all of them.
 */
class interference_model
{
public:
    interference_model(const waveform& wave,
                       const channel_statistics& channel,
                       int ici_radius);

    //! Equation (10): the power that arrives `symbols` later, 0 to N - 1 subcarriers up.
    std::vector<double> profile(int symbols) const;
    //! The largest |symbols| at which profile() may not be zero.
    int symbol_reach() const;

    //! The power that stays on its own subcarrier: equation (9) over N.
    double signal() const { return d_signal; }
    //! Interference from other symbols and from beyond the ICI radius.
    double out_of_target() const { return d_isi + d_far_ici; }
    //! Equation (12) over equation (17).
    double sinr(double noise_power) const;

    /*!
     * The power of noise and of other symbols in each sample of a receive window, folded
     * to N samples that start at the carrier origin. These samples are uncorrelated.
     */
    std::vector<double> folded_disturbance(double noise_power,
                                           double isi_scale = 1) const;

    /*!
     * E[ε_{k+δ} conj(ε_k)] for δ = 0 to 2D, where ε of equation (22) is the noise (6)
     * plus `interference_scale` times the out-of-target power. Far ICI counts as white.
     */
    std::vector<cf32> covariance(double noise_power, double interference_scale = 1) const;

private:
    //! b_n a_{n - tap + symbols N_s}: the window through which equation (7) sees a tap.
    std::vector<double> window(int tap, int symbols) const;
    void fold_isi();

    waveform d_wave;
    channel_statistics d_channel;
    int d_ici_radius;
    std::vector<double> d_correlation;
    std::vector<double> d_folded_noise;
    std::vector<double> d_folded_isi;
    double d_signal = 0;
    double d_isi = 0;
    double d_far_ici = 0;
};

} // namespace gr::ddmcm::core
