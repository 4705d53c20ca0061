// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simulation/mdlp_block.h"
#include "support/fft.h"

namespace gr::ddmcm::core {

/*!
 * The MMSE block decision-feedback equalizer of y = A s + noise, where A is the precoder
 * and the known channel. It factors the banded matrix Aᴴ A + σ² I as L Lᴴ.
 */
class mdlp_equalizer
{
public:
    mdlp_equalizer(const mdlp_block& block, modulation points, double noise_power);

    //! \param taps as many for each sample, and no more than the block's guard allows for
    void detect(span<const cf32> samples, span<const cf32> taps, span<std::uint8_t> bits);

private:
    void correlate(span<const cf32> samples, span<const cf32> taps);
    void factor();
    cf32 decide(cf32 estimate, std::uint8_t* bits) const;

    //! The first column of a row of L that is not zero.
    int first(int row) const
    {
        return std::max(row / d_block.carriers - d_block.taps + 1, 0) * d_block.carriers;
    }
    //! A row of L, from first(row) on.
    span<cf32> entries(int row)
    {
        return span<cf32>(d_factor).subspan(row * d_block.reach(), row + 1 - first(row));
    }

    mdlp_block d_block;
    constellation d_points;
    float d_noise_power;
    fft d_matched;      //!< Aᴴ y, with a row for each place
    fft d_correlations; //!< Aᴴ A, with a row for each place and each distance back
    std::vector<cf32> d_factor;
};

} // namespace gr::ddmcm::core
