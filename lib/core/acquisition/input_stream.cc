// SPDX-License-Identifier: GPL-3.0-or-later
#include "acquisition/input_stream.h"

#include "support/vector_ops.h"

namespace gr::ddmcm::core {

input_stream::input_stream(int antennas, const signal_shape& wanted)
    : d_raw(antennas), d_cleaned(antennas), d_pushed(antennas), d_interference(antennas)
{
    for (int antenna = 0; antenna < antennas; ++antenna) {
        d_cleaners.emplace_back(wanted);
    }
}

void input_stream::append(span<const cf32* const> streams, int first, int count)
{
    Expects(streams.size() == d_raw.size());
    interference_counts& worst = d_counts.interference;
    for (int antenna = 0; antenna < length(streams); ++antenna) {
        const cf32* samples = streams[antenna] + first;
        inspect(d_raw[antenna].append({ samples, samples + count }));
        interference_counts& own = d_interference[antenna];
        clean(antenna, own);
        worst.impulses = std::max(worst.impulses, own.impulses);
        if (own.interfered >= worst.interfered) {
            worst.interfered = own.interfered;
            worst.frequency = own.frequency;
        }
    }
    d_counts.samples += count;
}

void input_stream::append_silence(int count)
{
    for (int antenna = 0; antenna < length(d_raw); ++antenna) {
        d_raw[antenna].append(std::vector<cf32>(count));
        interference_counts of_the_end;
        clean(antenna, of_the_end);
    }
}

void input_stream::inspect(span<cf32> samples)
{
    constexpr float full_scale = 0.99F;
    sample_sums sums = sum_up(samples);
    if (!std::isfinite(sums.energy)) {
        for (cf32& sample : samples) {
            if (!std::isfinite(sample.real()) || !std::isfinite(sample.imag())) {
                ++d_counts.invalid;
                sample = 0;
            }
        }
        sums = sum_up(samples);
    }
    if (sums.peak >= double{ full_scale } * full_scale) {
        const float* parts = as_floats(samples.data());
        int clipped = 0;
        for (std::ptrdiff_t n = 0; n < length(samples); ++n) {
            const float larger =
                std::max(std::abs(parts[2 * n]), std::abs(parts[2 * n + 1]));
            clipped += larger >= full_scale ? 1 : 0;
        }
        d_counts.clipped += clipped;
    }
    d_counts.energy += sums.energy / length(d_raw);
}

void input_stream::clean(int antenna, interference_counts& counts)
{
    std::int64_t& pushed = d_pushed[antenna];
    for (; pushed + stream_cleaner::hop <= d_raw[antenna].end();
         pushed += stream_cleaner::hop) {
        const auto done = d_cleaners[antenna].push(d_raw[antenna].at(pushed), counts);
        if (pushed > 0) {
            d_cleaned[antenna].append(done);
        }
    }
}

std::int64_t input_stream::cleaned_by(std::int64_t cleaned_end)
{
    constexpr int hop = stream_cleaner::hop;
    return (cleaned_end + hop - 1) / hop * hop + hop;
}

void input_stream::forget_before(std::int64_t index)
{
    for (int antenna = 0; antenna < length(d_raw); ++antenna) {
        d_raw[antenna].forget_before(std::min(index, d_pushed[antenna]));
        d_cleaned[antenna].forget_before(index);
    }
}

void input_stream::restart()
{
    for (int antenna = 0; antenna < length(d_raw); ++antenna) {
        d_raw[antenna] = d_cleaned[antenna] = {};
        d_cleaners[antenna].restart();
        d_pushed[antenna] = 0;
    }
}

} // namespace gr::ddmcm::core
