// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/fft.h"
#include "waveform/waveform.h"

namespace gr::ddmcm::core {

//! Which taps there are, and how often their values are given.
struct tap_grid {
    int first_delay; //!< of the first tap, in samples; may be negative
    int taps;
    //! Values per symbol interval, joined by straight lines; N_s gives every sample.
    int nodes_per_symbol;
};

//! Some neighbouring taps of a tap_grid.
struct tap_range {
    int first;
    int end;

    int count() const { return end - first; }
    tap_range joined(tap_range other) const
    {
        return { std::min(first, other.first), std::max(end, other.end) };
    }
};

/*!
 * Equation (7) within the target: from channel taps to the band of one symbol.
 *
 * A band is 2D + 1 diagonals of N values. Value k of diagonal D + d is the gain from
 * subcarrier k to subcarrier k + d, modulo N.
 */
class coupling
{
public:
    coupling(const waveform& wave, const tap_grid& grid, int ici_radius);

    int band_size() const { return d_diagonals * d_transform.size(); }
    //! The nodes that one symbol's band depends on, counted from the symbol's start.
    int nodes() const { return d_nodes; }

    //! \param taps nodes() times all the taps
    void compute(span<const cf32> taps, span<cf32> band)
    {
        to_band(tap_sums(taps), band);
    }

    //! The first half of compute(): the sum over time, by diagonal and tap.
    span<const cf32> tap_sums(span<const cf32> taps)
    {
        return tap_sums(taps, { 0, d_grid.taps });
    }
    //! The same, where the taps outside `range` are zero.
    span<const cf32> tap_sums(span<const cf32> taps, tap_range range);
    int sum_count() const { return length(d_sums); }
    //! The second half: the sum over taps.
    void to_band(span<const cf32> sums, span<cf32> band);

private:
    tap_grid d_grid;
    int d_diagonals;
    int d_first_node = 0;
    int d_nodes = 0;
    aligned_vector<cf32> d_weights; //!< by node, diagonal and tap
    aligned_vector<cf32> d_sums;
    fft d_transform;
};

} // namespace gr::ddmcm::core
