// SPDX-License-Identifier: GPL-3.0-or-later
#include "packets/packet_decoder.h"

#include <functional>

namespace gr::ddmcm::core {
namespace {

constexpr int header_iterations = 3;
//! Of the payload. Surveying them all would cost as much as the decoding.
constexpr int surveyed_symbols = 12;
constexpr double most_clock_offset = 50e-6;
//! Below this share of the best SNR, an antenna cannot tell where its paths are.
constexpr double weak = 0.15;

//! Moves a hint with its burst, and leaves `room` on each side of the paths.
void retime(channel_hint& hint, int shift, int room)
{
    auto& profile = hint.delay_profile;
    std::rotate(profile.begin(), profile.begin() + wrap(shift, length(profile)),
                profile.end());
    tap_range& support = hint.support;
    support.first = std::clamp(support.first - shift - room, 0, length(profile) - 1);
    support.end =
        std::clamp(support.end - shift + room, support.first + 1, length(profile));
}

} // namespace

packet_decoder::packet_decoder(const link_settings& link)
    : d_link(link), d_layout(link), d_loop(link.ici_radius(), link.antennas)
{
    for (int antenna = 0; antenna < link.antennas; ++antenna) {
        d_branches.emplace_back(link, antenna);
    }
}

/*!
 * Iterates until passes() accepts d_bits, and returns the iterations spent. Doubtful
 * antennas get as many again, once the others have failed: so they can do no harm.
 */
template <typename Check>
int packet_decoder::decode(const std::shared_ptr<const frame_format>& format,
                           burst& found,
                           int iterations,
                           Check passes)
{
    d_bits.resize(format->codeword.info_bits());
    d_loop.start(format, d_link.equalizer_for(format->points.kind()));
    for (int antenna = 0; antenna < d_link.antennas; ++antenna) {
        d_branches[antenna].start(*format, found.samples[antenna], found.position,
                                  found.hints[antenna]);
    }
    for (int iteration = 1;; ++iteration) {
        equalize();
        d_loop.guess(d_bits);
        if (passes() || (iteration % iterations == 0 && !call_up())) {
            return iteration;
        }
        d_loop.decode();
        for (packet_branch& branch : d_branches) {
            branch.learn(d_loop);
        }
    }
}

bool packet_decoder::call_up()
{
    return std::count_if(d_branches.begin(), d_branches.end(),
                         std::mem_fn(&packet_branch::call_up)) > 0;
}

void packet_decoder::equalize()
{
    for (packet_branch& branch : d_branches) {
        branch.inform(d_loop);
    }
    d_loop.equalize();
}

std::optional<burst> packet_decoder::read_header(const burst_position& position,
                                                 antenna_samples samples,
                                                 bool refines)
{
    burst found{ position, {}, {}, std::move(samples) };
    found.hints.assign(d_link.antennas, { 0.05F, {} });
    std::optional<packet_header> header;
    decode(d_layout.header_format(), found, header_iterations, [&] {
        header = packet_header::from_bits(d_bits);
        return header.has_value();
    });
    if (!header) {
        return std::nullopt;
    }
    found.header = *header;
    found.samples.clear();
    learn_from_header(found, refines);
    return found;
}

void packet_decoder::learn_from_header(burst& found, bool refines)
{
    std::vector<channel_report> reports;
    int best = 0;
    for (int antenna = 0; antenna < d_link.antennas; ++antenna) {
        d_branches[antenna].learn(d_bits);
        found.hints[antenna] = d_branches[antenna].hint();
        reports.push_back(d_branches[antenna].report());
        best = reports.back().snr > reports[best].snr ? antenna : best;
    }
    const auto [best_snr, spread] = combine(reports);
    int shift = 0;
    if (refines) {
        const double late = spread.mean_delay - d_link.pulse.channel.mean_delay();
        shift = std::clamp(static_cast<int>(std::lround(late)), -most_retiming,
                           most_retiming);
        found.position.start += shift;
        found.position.frequency += spread.mean_doppler;
    }
    for (int antenna = 0; antenna < d_link.antennas; ++antenna) {
        if (reports[antenna].snr < weak * best_snr) {
            found.hints[antenna] = found.hints[best];
        }
    }
    for (channel_hint& hint : found.hints) {
        // With room for a path that was in a fade, and for the clocks to drift.
        retime(hint, shift,
               1 + static_cast<int>(most_clock_offset * burst_samples(found.header)));
        // A header is too short to measure it well. Payload iterations can widen it.
        hint.most_doppler = 2.5 * spread.doppler;
    }
}

decoded_packet packet_decoder::read_payload(burst& found, const decode_options& options)
{
    Expects(length(found.samples.front()) == burst_samples(found.header));
    decoded_packet packet{ found.header };
    const auto format = d_layout.burst_format(found.header);
    packet.iterations = decode(format, found, options.iterations, [&] {
        packet.payload = found.header.unseal(d_bits);
        return packet.payload.has_value();
    });
    describe(*format, found, packet);
    if (options.wants_symbols || options.wants_taps) {
        draw(*format, options, packet);
    }
    return packet;
}

void packet_decoder::describe(const frame_format& format,
                              const burst& found,
                              decoded_packet& packet)
{
    if (packet.payload) {
        d_cells.assign(format.known.begin(), format.known.end());
        format.fill(d_bits, d_cells);
    }
    const int cells = format.subcarriers *
                      std::min(format.symbols(),
                               d_layout.header_format()->symbols() + surveyed_symbols);
    std::vector<channel_report> reports;
    for (int antenna = 0; antenna < d_link.antennas; ++antenna) {
        packet_branch& branch = d_branches[antenna];
        reports.push_back(packet.payload ? branch.survey(span<cf32>(d_cells).first(cells),
                                                         found.hints[antenna])
                                         : branch.report());
        packet.antenna_snr_db.push_back(to_db(reports.back().snr));
        if (!branch.is_in_use()) {
            reports.pop_back();
        }
    }
    const auto [snr, spread] = combine(reports);
    packet.offset =
        std::max<std::int64_t>(found.position.start + std::lround(spread.mean_delay), 0);
    packet.snr_db = to_db(snr);
    packet.carrier_offset = found.position.frequency + spread.mean_doppler;
    packet.doppler = spread.doppler;
    packet.delay_spread = spread.delay_spread;
}

void packet_decoder::draw(const frame_format& format,
                          const decode_options& options,
                          decoded_packet& packet)
{
    for (packet_branch& branch : d_branches) {
        if (packet.payload) { // the CRC may have passed on a rough estimate
            branch.learn(d_bits);
        }
        if (options.wants_taps) {
            packet.tap_count = branch.grid().taps;
            branch.append_taps(packet.taps);
        }
    }
    if (options.wants_symbols) {
        if (packet.payload) {
            d_loop.decode();
            equalize();
        }
        packet.symbols.resize(format.data_cells.size());
        d_loop.equalized(packet.symbols);
    }
}

} // namespace gr::ddmcm::core
