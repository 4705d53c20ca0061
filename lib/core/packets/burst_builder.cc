// SPDX-License-Identifier: GPL-3.0-or-later
#include "packets/burst_builder.h"

namespace gr::ddmcm::core {
namespace {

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
    : d_layout(link), d_modulator(scaled_modulator(link)), d_padding(link.padding)
{
}

span<const cf32> burst_builder::build(const packet_header& header,
                                      span<const std::uint8_t> payload)
{
    const auto format = d_layout.burst_format(header);
    d_cells.assign(format->known.begin(), format->known.end());
    format->fill(header.seal(payload), d_cells);
    d_samples.resize(d_modulator.span_of(format->symbols()) + d_padding);
    set_zero(d_samples);
    d_modulator.synthesize(d_cells, d_samples);
    return d_samples;
}

} // namespace gr::ddmcm::core
