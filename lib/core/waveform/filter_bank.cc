// SPDX-License-Identifier: GPL-3.0-or-later
#include "waveform/filter_bank.h"

#include "support/vector_ops.h"

namespace gr::ddmcm::core {

filter_bank::filter_bank(const waveform& wave, const std::vector<float>& pulse)
    : d_subcarriers(wave.subcarriers), d_symbol_samples(wave.symbol_samples),
      d_pulse_length(length(pulse)), d_inverse(d_subcarriers, 1, fft::inverse),
      d_forward(d_subcarriers, 1, fft::forward)
{
    const int origin = wave.carrier_origin();
    for (int n = 0; n < d_pulse_length; ++n) {
        d_pulse.insert(d_pulse.end(), 2,
                       pulse[n] / std::sqrt(static_cast<float>(d_subcarriers)));
        // Zeros are left out: it saves work, and a NaN under one of them spoils nothing.
        if (pulse[n] == 0) {
            continue;
        }
        const int bin = wrap(n - origin, d_subcarriers);
        if (n == 0 || bin == 0 || pulse[n - 1] == 0) {
            d_pieces.push_back({ n, bin, 0 });
        }
        ++d_pieces.back().count;
    }
}

void filter_bank::synthesize(span<const cf32> symbols, span<cf32> samples)
{
    const int count = length(symbols) / d_subcarriers;
    Expects(length(samples) >= span_of(count));
    for (int symbol = 0; symbol < count; ++symbol) {
        d_inverse.execute_from(&symbols[symbol * d_subcarriers]);
        cf32* start = samples.data() + symbol * d_symbol_samples;
        for (const auto& [sample, bin, size] : d_pieces) {
            add_windowed(d_inverse.output() + bin, &d_pulse[2 * sample], start + sample,
                         size);
        }
    }
}

void filter_bank::analyze(span<const cf32> samples, span<cf32> symbols)
{
    const int count = length(symbols) / d_subcarriers;
    Expects(length(samples) >= span_of(count));
    for (int symbol = 0; symbol < count; ++symbol) {
        std::fill_n(d_forward.input(), d_subcarriers, cf32());
        const cf32* start = samples.data() + symbol * d_symbol_samples;
        for (const auto& [sample, bin, size] : d_pieces) {
            add_windowed(start + sample, &d_pulse[2 * sample], d_forward.input() + bin,
                         size);
        }
        d_forward.execute_to(&symbols[symbol * d_subcarriers]);
    }
}

} // namespace gr::ddmcm::core
