// SPDX-License-Identifier: GPL-3.0-or-later
#include "packets/packet_decoder.h"

#include "support/vector_ops.h"

#include <functional>

namespace gr::ddmcm::core {
namespace {

constexpr int header_iterations = 3;
//! That a burst whose header was clean is given before it is searched for interference.
constexpr int trusting_iterations = 2;
//! Most packets need no more. For the others it pays to look for motion and interference.
constexpr int easy_iterations = 3;
//! At a lower SNR, noise is reason enough for a failure.
constexpr double ample_snr = 6;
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

//! The same, for a burst that may have a path on any tap.
void open_up(channel_hint& hint, int shift)
{
    const int taps = length(hint.delay_profile);
    retime(hint, shift, taps);
    for (float& power : hint.delay_profile) {
        power = 0.7F * power + 0.3F / static_cast<float>(taps);
    }
}

std::deque<packet_branch> branches_for(const link_settings& link)
{
    std::deque<packet_branch> branches;
    for (int antenna = 0; antenna < link.antennas; ++antenna) {
        branches.emplace_back(link, antenna);
    }
    return branches;
}

//! Roughly what a modulation and a code need on a fading channel, as a ratio.
double snr_needed(const packet_header& header)
{
    const double bits = 1.0 * static_cast<int>(header.points) * header.payload_bits() /
                        header.code.coded_bits(header.payload_bits());
    return 5 * (std::exp2(1.5 * bits) - 1);
}

} // namespace

packet_decoder::packet_decoder(const link_settings& link)
    : d_link(link), d_layout(link), d_branches(branches_for(link)),
      d_loop(link.ici_radius(), link.antennas),
      d_tracker(design_waveform(link.pulse),
                { grid(), link.pulse.channel.doppler, link.max_stretch })
{
}

void packet_decoder::take(const burst& found, cleaning how)
{
    for (int antenna = 0; antenna < d_link.antennas; ++antenna) {
        d_branches[antenna].take(found.samples[antenna], found.position, how);
    }
}

bool packet_decoder::needed_repairs() const
{
    return std::any_of(d_branches.begin(), d_branches.end(), [](const auto& branch) {
        return branch.demodulator().repairs().any();
    });
}

std::vector<cleaning> packet_decoder::other_cleanings() const
{
    bool had_steps = false;
    bool had_strong_carrier = false;
    for (const packet_branch& branch : d_branches) {
        had_steps |= branch.demodulator().repairs().gain_steps > 0;
        had_strong_carrier |= branch.demodulator().repairs().removed_carriers > 0.5;
    }
    std::vector<cleaning> others;
    if (had_strong_carrier) {
        others.push_back(cleaning::of_keyed_carrier);
    }
    if (had_steps) {
        others.push_back(cleaning::without_gain_steps);
    }
    return others;
}

const packet_branch& packet_decoder::main_branch() const
{
    const auto trusted = std::find_if(d_branches.begin(), d_branches.end(),
                                      std::mem_fn(&packet_branch::is_trusted));
    return trusted == d_branches.end() ? d_branches.front() : *trusted;
}

std::vector<int> packet_decoder::other_shifts(const burst_position& position) const
{
    return position.paths
               ? other_latenesses(*position.paths, d_link.pulse.channel, grid())
               : std::vector<int>();
}

//! Begins an attempt at what was taken, as if the burst were `shift` samples later.
void packet_decoder::start(const burst& found, const burst_motion& motion, int shift)
{
    d_motion = shift == 0 ? motion : motion.delayed(shift);
    d_hints = found.hints;
    d_iteration = 0;
    d_bits.resize(d_format->codeword.info_bits());
    d_loop.start(d_format, d_link.equalizer_for(d_format->points.kind()));
    for (int antenna = 0; antenna < d_link.antennas; ++antenna) {
        if (shift != 0 && !d_hints[antenna].delay_profile.empty()) {
            open_up(d_hints[antenna], shift);
        }
        d_branches[antenna].start(*d_format, d_motion, d_hints[antenna]);
    }
}

//! The turbo loop. It goes on from where it stopped, until passes() accepts d_bits.
bool packet_decoder::decode(int last_iteration, int wary_from, const bit_check& passes)
{
    while (d_iteration < last_iteration) {
        if (++d_iteration > 1) {
            d_loop.decode();
            for (packet_branch& branch : d_branches) {
                if (d_iteration >= wary_from) {
                    branch.seek_interference();
                }
                branch.learn(d_loop);
            }
        }
        equalize();
        d_loop.guess(d_bits);
        if (passes()) {
            return true;
        }
    }
    return false;
}

//! Doubtful antennas join once the others have failed, so they can do no harm.
bool packet_decoder::decode_with_reserves(int iterations,
                                          int wary_from,
                                          const bit_check& passes)
{
    return decode(iterations, wary_from, passes) ||
           (std::count_if(d_branches.begin(), d_branches.end(),
                          std::mem_fn(&packet_branch::call_up)) > 0 &&
            decode(2 * iterations, wary_from, passes));
}

//! Tries each reading of the burst in turn, from the likeliest.
bool packet_decoder::decode_payload(const burst& found,
                                    int iterations,
                                    const bit_check& passes)
{
    const auto go_on = [&] {
        return decode_with_reserves(iterations, easy_iterations + 1, passes);
    };
    const auto attempt = [&](const burst_motion& motion, int shift = 0) {
        start(found, motion, shift);
        return go_on();
    };
    burst_motion motion = found.position.motion;
    if (found.began_clean) {
        take(found, cleaning::of_dc_only);
        start(found, motion);
        if (decode(std::min(iterations, trusting_iterations), easy_iterations + 1,
                   passes)) {
            return true;
        }
    }
    take(found, cleaning::usual);
    if (!found.began_clean || needed_repairs()) {
        start(found, motion);
    }
    if (decode(std::min(iterations, easy_iterations), easy_iterations + 1, passes)) {
        return true;
    }
    if (const auto tracked = found.stretch ? burst_motion() : find_motion(found);
        d_tracker.matters(tracked)) {
        if (attempt(tracked)) {
            return true;
        }
        start(found, motion);
    }
    if (go_on()) {
        return true;
    }
    if (found.signs.snr > ample_snr) {
        for (const int shift : other_shifts(found.position)) {
            if (attempt(motion, shift)) {
                return true;
            }
        }
    }
    const auto cleanings = other_cleanings();
    return std::any_of(cleanings.begin(), cleanings.end(), [&](cleaning how) {
        take(found, how);
        return attempt(motion);
    });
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
    const bit_check passes = [&] {
        header = packet_header::from_bits(d_bits);
        return header.has_value();
    };
    d_format = d_layout.header_format();
    int shift = 0;
    const auto attempt = [&](int tried) {
        shift = tried;
        start(found, position.motion, shift);
        return decode_with_reserves(header_iterations, 2, passes);
    };
    take(found, cleaning::usual);
    auto shifts = other_shifts(position);
    shifts.insert(shifts.begin(), 0);
    if (std::none_of(shifts.begin(), shifts.end(), attempt)) {
        for (const cleaning how : other_cleanings()) {
            take(found, how);
            if (attempt(0)) {
                break;
            }
        }
    }
    if (!header) {
        return std::nullopt;
    }
    found.header = *header;
    found.samples.clear();
    found.began_clean = !needed_repairs();
    learn_from_header(found, shift, refines);
    return found;
}

loss_cause packet_decoder::blame_for_header(const preamble_signs& signs) const
{
    return blame({ signs, main_branch().demodulator().repairs(), header_samples(),
                   d_link.pulse.channel.taps() });
}

void packet_decoder::learn_from_header(burst& found, int tried_shift, bool refines)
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
    std::vector<float> profile(grid().taps);
    for (int antenna = 0; antenna < d_link.antennas; ++antenna) {
        if (reports[antenna].snr < weak * best_snr) {
            found.hints[antenna] = found.hints[best];
        }
        mix(profile, 1, found.hints[antenna].delay_profile, 1);
    }
    int shift = 0;
    if (refines) {
        const int margin = -grid().first_delay;
        shift = std::clamp(lateness(extent_of(profile, -margin), d_link.pulse.channel),
                           -margin, margin);
        burst_position& position = found.position;
        position.start += tried_shift + shift;
        position.frequency += spread.mean_doppler;
        if (position.paths) {
            position.paths = position.paths->moved(-tried_shift - shift);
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

burst_motion packet_decoder::find_motion(const burst& found)
{
    std::vector<motion_tracker::view> antennas;
    for (const packet_branch& branch : d_branches) {
        if (branch.is_trusted()) {
            antennas.push_back(branch.demodulator().samples());
        }
    }
    return d_tracker.track(antennas, *d_format, found.position.motion);
}

int packet_decoder::track(burst& found)
{
    d_format = d_layout.burst_format(found.header);
    take(found, cleaning::usual);
    const burst_motion motion = find_motion(found);
    const int sent = burst_samples(found.header);
    found.stretch = (motion.delay_at(sent) - motion.delay_at(0)) / sent;
    found.position.motion = d_tracker.matters(motion) ? motion : burst_motion();
    const double most = 2 * d_link.max_stretch * sent;
    return sent + static_cast<int>(std::ceil(
                      std::clamp(found.position.motion.delay_at(sent), -most, most)));
}

decoded_packet packet_decoder::read_payload(const burst& found,
                                            const decode_options& options)
{
    decoded_packet packet{ found.header };
    d_format = d_layout.burst_format(found.header);
    decode_payload(found, options.iterations, [&] {
        packet.payload = found.header.unseal(d_bits);
        return packet.payload.has_value();
    });
    describe(found, packet);
    if (options.wants_symbols || options.wants_taps) {
        draw(options, packet);
    }
    return packet;
}

loss_cause packet_decoder::blame_for_payload(const burst& found, double snr) const
{
    const burst_demodulator& demodulator = main_branch().demodulator();
    return blame(
        { found.signs, demodulator.repairs(), length(demodulator.samples()),
          d_link.pulse.channel.taps(),
          ((snr + 1) * demodulator.deepest_fade() - 1) / snr_needed(found.header) });
}

void packet_decoder::describe(const burst& found, decoded_packet& packet)
{
    const frame_format& format = *d_format;
    if (packet.payload) {
        d_cells.assign(format.known.begin(), format.known.end());
        format.fill(d_bits, d_cells);
    }
    const int cells = format.subcarriers *
                      std::min(format.symbols(),
                               d_layout.header_format()->symbols() + surveyed_symbols);
    std::vector<channel_report> reports;
    double power = 1e-300;
    for (int antenna = 0; antenna < d_link.antennas; ++antenna) {
        packet_branch& branch = d_branches[antenna];
        power += branch.demodulator().repairs().power / d_link.antennas;
        reports.push_back(packet.payload ? branch.survey(span<cf32>(d_cells).first(cells),
                                                         d_hints[antenna])
                                         : branch.report());
        packet.antenna_snr_db.push_back(to_db(reports.back().snr));
        if (!branch.is_in_use()) {
            reports.pop_back();
        }
    }
    const auto [snr, spread] = combine(reports);
    const double surveyed_middle =
        0.5 * cells / format.subcarriers * d_link.pulse.symbol_samples;
    const double frequency = found.position.frequency +
                             d_motion.frequency_at(surveyed_middle) + spread.mean_doppler;
    packet.cause = packet.payload ? loss_cause::unknown : blame_for_payload(found, snr);
    packet.signs = found.signs;
    packet.iterations = d_iteration;
    packet.offset = std::max<std::int64_t>(
        found.position.start + std::lround(d_motion.delay_at(0) + spread.mean_delay), 0);
    packet.level_db = to_db(power);
    packet.stretch = found.stretch.value_or(0);
    packet.is_mirrored = found.position.is_mirrored;
    packet.snr_db = to_db(snr);
    packet.carrier_offset = packet.is_mirrored ? -frequency : frequency;
    packet.doppler = spread.doppler;
    packet.delay_spread = spread.delay_spread;
}

void packet_decoder::draw(const decode_options& options, decoded_packet& packet)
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
        packet.symbols.resize(d_format->data_cells.size());
        d_loop.equalized(packet.symbols);
    }
}

} // namespace gr::ddmcm::core
