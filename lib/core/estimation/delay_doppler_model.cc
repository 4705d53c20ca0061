// SPDX-License-Identifier: GPL-3.0-or-later
#include "estimation/delay_doppler_model.h"

namespace gr::ddmcm::core {

delay_doppler_model::delay_doppler_model(const waveform& wave, const tap_grid& grid)
    : d_grid(grid), d_symbol_samples(wave.symbol_samples),
      d_tail_samples(wave.tail_samples()), d_modulator(wave, wave.tx_pulse),
      d_demodulator(wave, wave.rx_pulse), d_filter(grid, wave.symbol_samples)
{
}

void delay_doppler_model::set_length(int symbols)
{
    d_samples = symbols * d_symbol_samples + d_tail_samples;
    d_nodes = d_filter.nodes_for(d_samples);
    d_bins = fft::fast_size(d_nodes + d_nodes / 16 + 12);
    d_transforms = &d_plans.get(d_bins, [&] {
        return transforms{ fft(d_bins, 1, fft::inverse), fft(d_bins, 1, fft::forward) };
    });
    d_signal.resize(d_samples);
    d_taps.resize(d_nodes * d_grid.taps);
}

void delay_doppler_model::set_symbols(span<const cf32> cells, const distortion& distort)
{
    set_zero(d_signal);
    d_modulator.synthesize(cells, d_signal);
    if (distort) {
        distort(d_signal);
    }
    d_filter.set_signal(d_signal);
}

span<const cf32> delay_doppler_model::taps(span<const cf32> coefficients, tap_range range)
{
    set_zero(d_taps);
    find_taps(coefficients, range);
    return d_taps;
}

void delay_doppler_model::find_taps(span<const cf32> coefficients, tap_range range)
{
    fft& transform = d_transforms->to_time;
    for (int tap = range.first; tap < range.end; ++tap) {
        transform.execute_from(&coefficients[tap * d_bins]);
        const cf32* from = transform.output();
        cf32* to = &d_taps[tap];
        for (int node = 0; node < d_nodes; ++node, to += d_grid.taps) {
            *to = from[node];
        }
    }
}

void delay_doppler_model::apply(span<const cf32> coefficients,
                                tap_range range,
                                span<cf32> cells)
{
    find_taps(coefficients, range);
    d_demodulator.analyze(d_filter.apply(d_taps, range), cells);
}

void delay_doppler_model::adjoint(span<const cf32> cells,
                                  tap_range range,
                                  span<cf32> coefficients)
{
    set_zero(d_signal);
    d_demodulator.synthesize(cells, d_signal);
    d_filter.correlate(d_signal, range, d_taps);
    fft& transform = d_transforms->to_doppler;
    std::fill_n(transform.input() + d_nodes, d_bins - d_nodes, cf32());
    for (int tap = range.first; tap < range.end; ++tap) {
        const cf32* from = &d_taps[tap];
        cf32* to = transform.input();
        for (int node = 0; node < d_nodes; ++node, from += d_grid.taps) {
            to[node] = *from;
        }
        transform.execute_to(&coefficients[tap * d_bins]);
    }
}

} // namespace gr::ddmcm::core
