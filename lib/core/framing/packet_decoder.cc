// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/packet_decoder.h"

namespace gr::ddmcm::core {
namespace {

constexpr int header_iterations = 3;
constexpr int measured_symbols = 15; //!< of the payload
constexpr double most_clock_offset = 50e-6;

// First estimates are limited by the data's interference, so more steps buy little.
constexpr fit_effort first_on_header{ 2 };
constexpr fit_effort first_on_payload{ 1 };
constexpr fit_effort from_pilots_alone{ 6, 0.01F };
constexpr fit_effort in_the_loop{ 8 };
constexpr fit_effort after_header{ 2 };
constexpr fit_effort first_on_known{ 2 };
constexpr fit_effort after_payload{ 10, 0.1F, false };

} // namespace

packet_decoder::packet_decoder(const link_settings& link)
    : d_link(link), d_layout(link), d_demodulator(link),
      d_estimator(design_waveform(link.pulse),
                  link.pulse.channel,
                  link.ici_radius(),
                  link.used_carriers),
      d_surveyor(design_waveform(link.pulse),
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
    d_estimator.refine(hint.delay_profile.empty() ? first_on_header : first_on_payload);
    if (d_link.csi ==
        csi_kind::pilots) { // no later estimate will make up for a rough one
        d_estimator.refine(from_pilots_alone);
        d_estimator.refine(from_pilots_alone);
    }
    d_estimator.inform(d_loop);
    for (int iteration = 1;; ++iteration) {
        d_loop.equalize();
        d_loop.guess(d_bits);
        if (passes() || iteration == iterations) {
            return iteration;
        }
        d_loop.decode();
        if (d_link.csi == csi_kind::data_aided) {
            d_estimator.listen(d_loop);
            d_estimator.refine(in_the_loop);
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
    d_estimator.listen(d_bits);
    d_estimator.refine(after_header);
    burst found{ position, *header, d_estimator.hint(), {} };
    const channel_spread spread = d_estimator.spread();
    found.position.frequency += spread.mean_doppler;
    // A header is too short to measure it well. The payload's iterations can widen it.
    found.hint.most_doppler = 2.5 * spread.doppler;
    const int shift =
        std::clamp(static_cast<int>(std::lround(spread.mean_delay -
                                                d_link.pulse.channel.mean_delay())),
                   -most_retiming, most_retiming);
    found.position.start += shift;
    auto& profile = found.hint.delay_profile;
    std::rotate(profile.begin(), profile.begin() + wrap(shift, length(profile)),
                profile.end());
    // With room for a path that was in a fade, and for the clocks to drift.
    tap_range& support = found.hint.support;
    const int room = 1 + static_cast<int>(most_clock_offset * burst_samples(*header));
    support.first = std::clamp(support.first - shift - room, 0, length(profile) - 1);
    support.end =
        std::clamp(support.end - shift + room, support.first + 1, length(profile));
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
    if (options.wants_symbols || options.wants_taps) {
        draw(*format, options, packet);
    }
    if (packet.payload) {
        measure_opening(*format, found.hint);
    }
    describe(found, packet);
    return packet;
}

void packet_decoder::measure_opening(const frame_format& format, const channel_hint& hint)
{
    d_cells.assign(format.known.begin(), format.known.end());
    format.fill(d_bits, d_cells);
    const int symbols = std::min(format.symbols(),
                                 d_layout.header_format()->symbols() + measured_symbols);
    const int cells = symbols * format.subcarriers;
    d_surveyor.start_known(span<cf32>(d_cells).first(cells),
                           d_demodulator.cells().first(cells), hint,
                           d_demodulator.dc_shape().first(cells));
    d_surveyor.refine(first_on_known);
    d_surveyor.refine(after_payload);
}

void packet_decoder::draw(const frame_format& format,
                          const decode_options& options,
                          decoded_packet& packet)
{
    if (packet.payload) { // the CRC may have passed on a rough estimate
        d_estimator.listen(d_bits);
        d_estimator.refine(after_payload);
    }
    if (options.wants_symbols) {
        if (packet.payload) {
            d_loop.decode();
            d_estimator.inform(d_loop);
            d_loop.equalize();
        }
        packet.symbols.resize(format.data_cells.size());
        d_loop.equalized(packet.symbols);
    }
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

void packet_decoder::describe(const burst& found, decoded_packet& packet)
{
    data_aided_estimator& best = packet.payload ? d_surveyor : d_estimator;
    const channel_spread spread = best.spread();
    const double noise = best.noise_power();
    packet.offset =
        std::max<std::int64_t>(found.position.start + std::lround(spread.mean_delay), 0);
    packet.snr_db = to_db(std::max(d_link.signal_power() / noise - 1, 0.01));
    packet.carrier_offset = found.position.frequency + spread.mean_doppler;
    packet.doppler = spread.doppler;
    packet.delay_spread = spread.delay_spread;
}

} // namespace gr::ddmcm::core
