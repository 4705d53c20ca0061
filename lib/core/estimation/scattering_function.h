// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "estimation/tap_filter.h"

namespace gr::ddmcm::core {

/*!
 * The variance of each delay-Doppler coefficient, as a delay profile times a Doppler
 * spectrum. It starts as a broad guess and is fitted to what a frame shows.
 */
class scattering_function
{
public:
    //! \param doppler_bins the spectrum is taken as flat up to here, and falling beyond
    void guess(const std::vector<float>& delay_profile,
               tap_range support,
               int bins,
               double doppler_bins);

    /*!
     * Fits the spectrum, then the profile, each as a sum along the other.
     * \param powers the power of an unbiased estimate of each coefficient of `taps`
     * \param noise  the power of those estimates' errors
     */
    void fit(span<const float> powers, tap_range taps, float noise);

    const std::vector<float>& delay_profile() const { return d_profile; }
    //! It sums to one.
    const std::vector<float>& spectrum() const { return d_spectrum; }
    //! The taps outside it hold no power that stands out from the noise.
    tap_range support() const { return d_support; }

private:
    void fit_profile(span<const float> powers, tap_range taps, float noise);
    void fit_spectrum(span<const float> powers, tap_range taps, float noise);

    std::vector<float> d_profile;
    std::vector<float> d_spectrum;
    tap_range d_support{};
    std::vector<float> d_trust;
    std::vector<float> d_sums;
};

} // namespace gr::ddmcm::core
