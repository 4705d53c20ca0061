// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "estimation/tap_filter.h"
#include "support/recent_cache.h"
#include "waveform/filter_bank.h"

#include <functional>

namespace gr::ddmcm::core {

//! What a transmitter does to its modulator's samples.
using distortion = std::function<void(span<cf32>)>;

/*!
 * The demodulator's output over a whole frame, as a linear map A of the channel's
 * coefficients: each tap is a Fourier series in time, and the sent symbols are given.
 * Coefficients go tap after tap, bins() to each, in FFT order. All interference is in it.
 */
class delay_doppler_model
{
public:
    delay_doppler_model(const waveform& wave, const tap_grid& grid);

    void set_length(int symbols);
    void set_symbols(span<const cf32> cells, const distortion& distort = {});

    const tap_grid& grid() const { return d_grid; }
    int nodes() const { return d_nodes; }
    //! More than nodes(), or the series' period would tie the frame's ends together.
    int bins() const { return d_bins; }

    //! The taps at each node. They last until the next call of any kind.
    span<const cf32> taps(span<const cf32> coefficients, tap_range range);
    //! A times the coefficients of the taps in `range`.
    void apply(span<const cf32> coefficients, tap_range range, span<cf32> cells);
    //! A^H times the cells, for the taps in `range`.
    void adjoint(span<const cf32> cells, tap_range range, span<cf32> coefficients);

private:
    struct transforms {
        fft to_time;
        fft to_doppler;
    };

    void find_taps(span<const cf32> coefficients, tap_range range);

    tap_grid d_grid;
    int d_symbol_samples;
    int d_tail_samples;
    int d_samples = 0;
    int d_nodes = 0;
    int d_bins = 0;
    filter_bank d_modulator;
    filter_bank d_demodulator;
    tap_filter d_filter;
    recent_cache<int, transforms> d_plans{ 8 };
    transforms* d_transforms = nullptr;
    aligned_vector<cf32> d_signal;
    aligned_vector<cf32> d_taps;
};

} // namespace gr::ddmcm::core
