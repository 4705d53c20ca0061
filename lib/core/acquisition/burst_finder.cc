// SPDX-License-Identifier: GPL-3.0-or-later
#include "acquisition/burst_finder.h"

#include "support/vector_ops.h"

namespace gr::ddmcm::core {
namespace {

constexpr int most_awaited = 4;
constexpr int most_at_once = 8192;

} // namespace

burst_finder::burst_finder(const link_settings& link, handler on_burst)
    : d_decoder(link),
      d_detector(link.subcarriers() / 2,
                 d_decoder.layout().repeated_symbols() * link.pulse.symbol_samples,
                 link.antennas),
      d_markers(link, d_decoder.layout()), d_on_burst(std::move(on_burst)),
      d_preamble_samples(d_decoder.layout().preamble_symbols() *
                         link.pulse.symbol_samples),
      d_histories(link.antennas)
{
}

void burst_finder::push(span<const cf32* const> streams, int count)
{
    Expects(streams.size() == d_histories.size());
    for (int done = 0; done < count; done += most_at_once) {
        const std::size_t part = std::min(count - done, most_at_once);
        for (int antenna = 0; antenna < length(streams); ++antenna) {
            inspect(d_histories[antenna].append({ streams[antenna] + done, part }));
        }
        advance();
    }
    d_counts.samples += count;
}

void burst_finder::flush()
{
    for (sample_history& history : d_histories) {
        history.append(std::vector<cf32>(2 * d_decoder.header_samples()));
    }
    advance();
    // No code makes up for more than half a burst, so a header cannot demand that work.
    const auto hopeless = std::remove_if(
        d_awaited.begin(), d_awaited.end(), [&](const awaited_burst& each) {
            return 2 * d_histories.front().end() < each.found.position.start + each.end;
        });
    d_counts.abandoned += d_awaited.end() - hopeless;
    d_awaited.erase(hopeless, d_awaited.end());
    hand_over(std::numeric_limits<std::int64_t>::max());
    std::fill(d_histories.begin(), d_histories.end(), sample_history());
    d_detector.restart();
    d_candidate.reset();
    d_next_start = std::numeric_limits<std::int64_t>::min();
}

void burst_finder::inspect(span<cf32> samples)
{
    constexpr float full_scale = 0.99F;
    sample_sums sums = sum_up(samples);
    if (sums.peak >= double{ full_scale } * full_scale || !std::isfinite(sums.energy)) {
        for (cf32& sample : samples) {
            if (!std::isfinite(sample.real()) || !std::isfinite(sample.imag())) {
                ++d_counts.invalid;
                sample = 0;
            } else if (std::max(std::abs(sample.real()), std::abs(sample.imag())) >=
                       full_scale) {
                ++d_counts.clipped;
            }
        }
        sums = sum_up(samples);
    }
    d_counts.energy += sums.energy / length(d_histories);
}

// The last sample that examine() can need, wherever the markers turn out to be.
std::int64_t burst_finder::decided_by(const repetition& candidate) const
{
    return std::max(d_markers.first_needed(candidate.end) + d_markers.samples_needed(),
                    d_markers.latest_start(candidate.end) + d_decoder.header_samples());
}

void burst_finder::advance()
{
    while (d_candidate || (d_candidate = d_detector.scan(d_histories))) {
        const std::int64_t due = decided_by(*d_candidate);
        if (due > d_histories.front().end()) {
            break;
        }
        hand_over(due);
        examine(*std::exchange(d_candidate, std::nullopt));
    }
    hand_over(d_histories.front().end());

    std::int64_t oldest = std::min(
        d_detector.oldest_needed(),
        d_markers.earliest_start(d_candidate ? d_candidate->end : d_detector.horizon()));
    for (const auto& awaited : d_awaited) {
        oldest = std::min(oldest, awaited.found.position.start);
    }
    for (sample_history& history : d_histories) {
        history.forget_before(oldest - packet_decoder::most_retiming);
    }
}

void burst_finder::examine(const repetition& candidate)
{
    const auto position = d_markers.find(candidate, d_histories);
    if (!position || position->start < d_next_start) {
        return;
    }
    auto found = d_decoder.read_header(
        *position, copy_each(d_histories, position->start, d_decoder.header_samples()));
    if (!found) {
        // Inside a burst, it was most likely the payload that looked like a preamble.
        if (d_awaited.empty()) {
            ++d_counts.detections;
            ++d_counts.header_failures;
        }
        return;
    }
    ++d_counts.detections;
    d_next_start = position->start + d_preamble_samples;
    if (length(d_awaited) == most_awaited) {
        d_awaited.pop_front();
        ++d_counts.abandoned;
    }
    const std::int64_t end =
        found->position.start + d_decoder.burst_samples(found->header);
    d_awaited.push_back({ std::move(*found), end });
}

void burst_finder::hand_over(std::int64_t up_to)
{
    while (!d_awaited.empty()) {
        const auto next =
            std::min_element(d_awaited.begin(), d_awaited.end(),
                             [](const auto& a, const auto& b) { return a.end < b.end; });
        if (next->end > up_to) {
            return;
        }
        burst found = std::move(next->found);
        found.samples = copy_each(d_histories, found.position.start,
                                  static_cast<int>(next->end - found.position.start));
        d_awaited.erase(next);
        d_on_burst(std::move(found));
    }
}

} // namespace gr::ddmcm::core
