// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel/sampled_paths.h"
#include "waveform/coupling.h"

namespace gr::ddmcm::core {

/*!
 * A block of N single-carrier cells after a cyclic prefix, and the receiver's window on
 * it: equation (1) of Ahmed et al. (2006). The window is rotated so that the taps lie on
 * both sides of the diagonal. That makes H a band in time, which wraps round as one in
 * frequency does.
 */
class prefixed_block
{
public:
    //! The band holds the strongest run of 2 radius + 1 taps.
    prefixed_block(int cells, int prefix, int radius, const sampled_paths& paths);

    int cells() const { return d_cells; }
    int interval() const { return d_cells + d_prefix; }
    int radius() const { return d_radius; }
    int window_start() const { return d_start; }
    //! The rectangles with which CP-OFDM would send and receive the same samples.
    waveform rectangles() const;

    //! The mean power in the band, on its main diagonal, and outside it.
    double band_power() const { return d_band_power; }
    double diagonal_power() const { return d_diagonal_power; }
    double stray_power() const { return d_stray_power; }

    //! Adds one block's samples.
    void send(const cf32* cells, cf32* samples) const;
    //! From a block's samples to x.
    void receive(const cf32* samples, cf32* observed) const;
    //! From x back to the window's samples, in the order that they came.
    void unrotate(const cf32* observed, cf32* window) const;
    //! \param taps all those of `grid`, at each sample of the window
    void to_band(const tap_grid& grid, span<const cf32> taps, span<cf32> band) const;

private:
    //! The window's samples to which a path of this delay brings the block itself.
    std::pair<int, int> reach(int delay) const;
    //! The place in x of the window's first sample.
    int rotation() const { return wrap(d_start - d_prefix - d_centre, d_cells); }

    int d_cells;
    int d_prefix;
    int d_radius;
    int d_start;
    int d_centre = 0; //!< the delay on the main diagonal
    double d_band_power = 0;
    double d_diagonal_power = 0;
    double d_stray_power = 0;
};

} // namespace gr::ddmcm::core
