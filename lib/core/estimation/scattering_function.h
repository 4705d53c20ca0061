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
    //! \param doppler_bins the spectrum is taken to be flat up to here, and to fall off
    //! beyond
    void guess(const std::vector<float>& delay_profile, int bins, double doppler_bins);

    /*!
     * A step towards the likeliest profile and spectrum, each given the other.
     * \param powers for each coefficient, the power of an unbiased estimate of it
     * \param noise  the power of those estimates' errors
     */
    void fit(span<const float> powers, float noise);

    const std::vector<float>& delay_profile() const { return d_profile; }
    //! It sums to one.
    const std::vector<float>& spectrum() const { return d_spectrum; }
    //! The taps outside it hold no power that stands out from the noise.
    tap_range support() const { return d_support; }

private:
    void fit_profile(span<const float> powers, float noise);
    void fit_spectrum(span<const float> powers, float noise);
    void normalise();

    std::vector<float> d_profile;
    std::vector<float> d_spectrum;
    tap_range d_support{};
    std::vector<float> d_evidence;
    std::vector<float> d_information;
};

} // namespace gr::ddmcm::core
