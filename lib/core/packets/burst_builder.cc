// SPDX-License-Identifier: GPL-3.0-or-later
#include "packets/burst_builder.h"

#include "support/vector_ops.h"

namespace gr::ddmcm::core {
namespace {

//! In a shorter payload, the estimate is too rough for a dense one without more pilots.
constexpr int least_dense_symbols = 24;

filter_bank scaled_modulator(const link_settings& link)
{
    const waveform wave = design_waveform(link.pulse);
    auto pulse = wave.tx_pulse;
    for (float& value : pulse) {
        value *= static_cast<float>(link.amplitude / std::sqrt(link.signal_power()));
    }
    return { wave, pulse };
}

} // namespace

burst_builder::burst_builder(const link_settings& link)
    : d_layout(link), d_modulator(scaled_modulator(link)),
      d_limiter(link.subcarriers(), link.used_carriers), d_padding(link.padding)
{
}

span<const cf32> burst_builder::build(packet_header header,
                                      span<const std::uint8_t> payload)
{
    if (header.kind() != header_kind::format_1 && header.is_dense() &&
        d_layout.burst_symbols(header) -
                d_layout.header_format(header.kind())->symbols() <
            least_dense_symbols) {
        header.pilot_period = std::max(header.pilot_period / 2, 2);
    }
    const auto format = d_layout.burst_format(header);
    d_cells.assign(format->known.begin(), format->known.end());
    format->fill(header.seal(payload), d_cells);
    d_samples.resize(d_modulator.span_of(format->symbols()) + d_padding);
    set_zero(d_samples);
    d_modulator.synthesize(d_cells, d_samples);
    if (header.peak_db) {
        const auto signal = span<cf32>(d_samples).first(d_samples.size() - d_padding);
        const float energy = real_dot(signal, signal);
        d_limiter.limit(signal, *header.peak_db);
        scale(signal, std::sqrt(energy / real_dot(signal, signal)), signal);
    }
    return d_samples;
}

} // namespace gr::ddmcm::core
