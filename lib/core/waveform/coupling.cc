// SPDX-License-Identifier: GPL-3.0-or-later
#include "waveform/coupling.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "waveform/coupling.cc"
#include <hwy/foreach_target.h>

#include "support/vector_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ddmcm::core::HWY_NAMESPACE {

//! With taps in the lanes. Those that fill a vector up are summed too.
void sum_over_nodes(const cf32* values,
                    const cf32* weights,
                    int nodes,
                    int diagonals,
                    int taps,
                    tap_range range,
                    cf32* sums)
{
    for (int diagonal = 0; diagonal < diagonals;
         ++diagonal, weights += taps, sums += taps) {
        for (int wanted = range.first; wanted < range.end && taps >= width;
             wanted += width) {
            const int tap = std::min(wanted, taps - width);
            cvec sum = splat(cf32());
            for (int node = 0; node < nodes; ++node) {
                sum = add_product(sum, load(weights + node * diagonals * taps + tap),
                                  load(values + node * taps + tap));
            }
            store(sum, sums + tap);
        }
        for (int tap = range.first; tap < range.end && taps < width; ++tap) {
            for (int node = 0; node < nodes; ++node) {
                sums[tap] +=
                    weights[node * diagonals * taps + tap] * values[node * taps + tap];
            }
        }
    }
}

} // namespace gr::ddmcm::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ddmcm::core {

HWY_EXPORT(sum_over_nodes);

coupling::coupling(const waveform& wave, const tap_grid& grid, int ici_radius)
    : d_grid(grid), d_diagonals(2 * ici_radius + 1), d_sums(d_diagonals * grid.taps),
      d_transform(wave.subcarriers, d_diagonals, fft::forward)
{
    const int n = wave.subcarriers;
    const int origin = wave.carrier_origin();
    const int per_node = length(d_sums);
    d_first_node = std::numeric_limits<int>::max();
    for (int sample = 0; sample < length(wave.rx_pulse); ++sample) {
        if (wave.rx_pulse[sample] == 0) {
            continue;
        }
        const int node = sample * grid.nodes_per_symbol / wave.symbol_samples;
        const float late_share =
            static_cast<float>(sample * grid.nodes_per_symbol % wave.symbol_samples) /
            static_cast<float>(wave.symbol_samples);
        d_first_node = std::min(d_first_node, node);
        d_nodes = node + (late_share > 0 ? 2 : 1);
        d_weights.resize((node + 2) * per_node);
        for (int diagonal = 0; diagonal < d_diagonals; ++diagonal) {
            const cf32 carrier(phasor(-static_cast<double>(diagonal - ici_radius) *
                                      (sample - origin) / n) *
                               (double{ wave.rx_pulse[sample] } / n));
            cf32* weights = &d_weights[node * per_node + diagonal * grid.taps];
            for (int tap = 0; tap < grid.taps; ++tap) {
                const cf32 weight = carrier * wave.tx_at(sample - grid.first_delay - tap);
                weights[tap] += weight * (1 - late_share);
                weights[per_node + tap] += weight * late_share;
            }
        }
    }
}

span<const cf32> coupling::tap_sums(span<const cf32> taps, tap_range range)
{
    Expects(length(taps) >= d_nodes * d_grid.taps);
    set_zero(d_sums);
    HWY_DYNAMIC_DISPATCH(sum_over_nodes)
    (&taps[d_first_node * d_grid.taps], &d_weights[d_first_node * d_sums.size()],
     d_nodes - d_first_node, d_diagonals, d_grid.taps, range, d_sums.data());
    return d_sums;
}

void coupling::to_band(span<const cf32> sums, span<cf32> band)
{
    Expects(length(sums) == sum_count() && length(band) == band_size());
    const int n = d_transform.size();
    // Taps that are N apart fall on the same input. The inputs with no tap stay zero.
    for (int diagonal = 0; diagonal < d_diagonals; ++diagonal) {
        const cf32* from = &sums[diagonal * d_grid.taps];
        cf32* to = d_transform.input(diagonal);
        for (int tap = 0; tap < d_grid.taps;) {
            const int bin = wrap(d_grid.first_delay + tap, n);
            const int count = std::min(
                n - bin, (tap < n ? std::min(n, d_grid.taps) : d_grid.taps) - tap);
            if (tap < n) {
                std::copy_n(from + tap, count, to + bin);
            } else {
                std::transform(from + tap, from + tap + count, to + bin, to + bin,
                               std::plus<>());
            }
            tap += count;
        }
    }
    d_transform.execute_to(band.data());
}

} // namespace gr::ddmcm::core
#endif
