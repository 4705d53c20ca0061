// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "conditioning/signal_shape.h"

namespace gr::ddmcm::core {

/*!
 * Finds samples that are far above the level around them.
 *
 * The level is a running median of the powers of short blocks. A median follows a step,
 * such as a strong burst's start, and a fade's peak, but not a click that rings for less
 * than two blocks.
 */
class impulse_blanker
{
public:
    static constexpr int block = 16; //!< samples
    //! A Gaussian signal exceeds its level so many times once in 10^10 samples.
    static constexpr float beyond_doubt = 26;

    explicit impulse_blanker(const signal_shape& shape);

    /*!
     * Finds the level of at least five blocks, and returns whether the samples hold
     * impulses. Where they hold none, blank() would only cut a signal's own peaks.
     */
    bool examine(span<const cf32> samples);

    //! Zeroes the examined samples above 3.2 times the RMS, and appends their indices.
    void blank(span<cf32> samples, std::vector<int>& places) const;

    //! For each block that was examined.
    span<const float> levels() const { return d_levels; }
    span<const float> block_powers() const { return d_block_powers; }
    //! The power of the largest sample.
    float peak() const;

private:
    void find_levels();
    template <typename Visit>
    void for_each_above(float ratio, Visit visit) const;

    bool d_spans_gaps; //!< the signal leaves whole blocks empty
    float d_allowance; //!< for a signal that is peakier than usual
    aligned_vector<float> d_powers;
    std::vector<float> d_block_powers; //!< each without its largest sample
    std::vector<float> d_peaks;
    std::vector<float> d_medians;
    std::vector<float> d_levels;
};

} // namespace gr::ddmcm::core
