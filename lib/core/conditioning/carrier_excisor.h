// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/fft.h"

#include <array>

namespace gr::ddmcm::core {

//! A band that is cut out of one frame. Frequencies are in cycles per sample.
struct notch {
    double low;
    double high;
    double peak_frequency; //!< from -1/2 to 1/2
    float peak;            //!< its power over the floor
};

/*!
 * Cuts narrowband interferers out of frames of a short-time Fourier transform. The frames
 * have Hann windows, which add up to one if they overlap by half.
 *
 * An interferer is a bin far above the floor, which is the power of a usual bin of the
 * wanted signal or of the noise, whichever fills the band.
 */
class carrier_excisor
{
public:
    /*!
     * \param frame     samples, a multiple of 32
     * \param occupancy the share of the band that a wanted signal fills
     */
    carrier_excisor(int frame, double occupancy);

    int frame() const { return d_forward.size(); }
    //! With each value twice, once for each part of a complex sample.
    span<const float> window() const { return d_window; }

    //! Takes the frame() samples that the functions below work on.
    void transform(const cf32* samples);
    //! Leaves the samples' weighted mean out of the spectrum, and returns it.
    cf32 ignore_mean();

    //! Finds each bin's power over the floor.
    span<const float> contrasts();
    //! The bands around all bins that are `threshold` times the floor.
    const std::vector<notch>& find(float threshold);
    //! Takes what find() found out of frame() samples.
    void subtract(cf32* samples);

private:
    static constexpr int groups = 32;

    //! Returns the largest.
    float measure_powers();
    float floor() const;

    int d_rank; //!< of the floor among the groups of bins, from the weakest
    aligned_vector<float> d_window;
    fft d_forward;
    fft d_inverse;
    aligned_vector<cf32> d_spectrum;
    aligned_vector<float> d_powers;
    std::array<float, groups> d_group_powers{};
    std::array<float, groups> d_group_peaks{};
    std::vector<std::pair<int, int>> d_cuts; //!< first and end bins, which may wrap round
    std::vector<notch> d_notches;
};

} // namespace gr::ddmcm::core
