// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "waveform/coupling.h"

namespace gr::ddmcm::core {

/*!
 * Equation (2) without its noise, as a linear map from the taps to the received samples,
 * for a given signal. Taps are given on a tap_grid, node after node.
 */
class tap_filter
{
public:
    tap_filter(const tap_grid& grid, int symbol_samples)
        : d_grid(grid), d_symbol_samples(symbol_samples)
    {
    }

    //! The nodes that so many samples lie between.
    int nodes_for(int samples) const
    {
        return (samples - 1) * d_grid.nodes_per_symbol / d_symbol_samples + 2;
    }

    //! Silence is taken to lie before and after the signal.
    void set_signal(span<const cf32> signal);

    //! The signal after the taps in `range`, at its own length. Valid till the next call.
    span<cf32> apply(span<const cf32> taps, tap_range range);

    //! The adjoint of apply(). Taps outside `range` may be overwritten.
    void correlate(span<const cf32> samples, tap_range range, span<cf32> taps) const;

private:
    //! Room for the delays, and for whole vectors, at each end of the signal.
    int margin() const;

    tap_grid d_grid;
    int d_symbol_samples;
    int d_samples = 0;
    aligned_vector<float> d_real;
    aligned_vector<float> d_imag;
    aligned_vector<cf32> d_out;
};

} // namespace gr::ddmcm::core
