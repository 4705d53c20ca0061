// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/packet_decoder.h"

namespace gr::ddmcm::core {
namespace {

constexpr int header_iterations = 3;

} // namespace

packet_decoder::packet_decoder(const link_settings& link)
    : d_link(link), d_layout(link), d_demodulator(link),
      d_estimator(design_waveform(link.pulse),
                  link.pulse.channel,
                  link.ici_radius(),
                  link.used_carriers),
      d_loop(link.ici_radius())
{
}

//! Iterates until passes() accepts d_bits, and returns the iterations spent.
template <typename Check>
int packet_decoder::decode(const std::shared_ptr<const frame_format>& format,
                           const channel_hint& hint,
                           int iterations,
                           Check passes)
{
    d_bits.resize(format->codeword.info_bits());
    d_loop.start(format, d_link.equalizer_for(format->points.kind()));
    d_estimator.start(*format, d_demodulator.cells(), hint, d_demodulator.dc_shape());
    // The first estimate shows the delay and Doppler spread that the second one uses.
    d_estimator.refine(2);
    d_estimator.refine(2);
    d_estimator.inform(d_loop);
    for (int iteration = 1;; ++iteration) {
        d_loop.iterate();
        d_loop.decisions(d_bits);
        if (passes() || iteration == iterations) {
            return iteration;
        }
        if (d_link.csi == csi_kind::data_aided) {
            d_estimator.listen(d_loop);
            d_estimator.refine(2);
            d_estimator.inform(d_loop);
        }
    }
}

std::optional<burst> packet_decoder::read_header(const burst_position& position,
                                                 std::vector<cf32> samples)
{
    d_demodulator.run(samples, position);
    std::optional<packet_header> header;
    decode(d_layout.header_format(), { 0.05F, {} }, header_iterations, [&] {
        header = packet_header::from_bits(d_bits);
        return header.has_value();
    });
    if (!header) {
        return std::nullopt;
    }
    burst found{ position, *header, d_estimator.hint(), {} };
    found.position.frequency += d_estimator.spread().mean_doppler;
    return found;
}

decoded_packet packet_decoder::read_payload(burst& found, const decode_options& options)
{
    Expects(length(found.samples) == burst_samples(found.header));
    decoded_packet packet{ found.header };
    d_demodulator.run(found.samples, found.position);
    const auto format = d_layout.burst_format(found.header);
    packet.iterations = decode(format, found.hint, options.iterations, [&] {
        packet.payload = found.header.unseal(d_bits);
        return packet.payload.has_value();
    });
    if (options.wants_symbols) {
        packet.symbols.resize(format->data_cells.size());
        d_loop.equalized(packet.symbols);
    }
    if (packet.payload) {
        // With every cell known, what is left over is the noise.
        d_estimator.listen(d_bits);
        d_estimator.refine(2);
    }
    describe(found, options, packet);
    return packet;
}

void packet_decoder::describe(const burst& found,
                              const decode_options& options,
                              decoded_packet& packet)
{
    const channel_spread spread = d_estimator.spread();
    const double noise = d_estimator.noise_power();
    packet.offset =
        std::max<std::int64_t>(found.position.start + std::lround(spread.mean_delay), 0);
    packet.snr_db = to_db(std::max(d_link.signal_power() / noise - 1, 0.01));
    packet.carrier_offset = found.position.frequency + spread.mean_doppler;
    packet.doppler = spread.doppler;
    packet.delay_spread = spread.delay_spread;
    if (options.wants_taps) {
        const tap_grid& grid = d_estimator.grid();
        const auto taps = d_estimator.taps();
        const auto scale =
            static_cast<float>(std::sqrt(d_demodulator.power() / d_link.signal_power()));
        packet.tap_count = grid.taps;
        for (int first = 0; first < length(taps);
             first += grid.nodes_per_symbol * grid.taps) {
            for (int tap = 0; tap < grid.taps; ++tap) {
                packet.taps.push_back(scale * taps[first + tap]);
            }
        }
    }
}

} // namespace gr::ddmcm::core
