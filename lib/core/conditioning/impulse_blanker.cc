// SPDX-License-Identifier: GPL-3.0-or-later
#include "conditioning/impulse_blanker.h"

#include "support/vector_ops.h"

#include <algorithm>

namespace gr::ddmcm::core {
namespace {

constexpr float blanked_ratio = 10;
constexpr float rare_ratio = 13;
constexpr double tolerated_crest = 1.7;
//! The largest of 16 exponential powers is 3.38 times their mean.
constexpr float rest_of_block = impulse_blanker::block - 3.38F;

float median_of_five(const float* v)
{
    const float low = std::max(std::min(v[0], v[1]), std::min(v[2], v[3]));
    const float high = std::min(std::max(v[0], v[1]), std::max(v[2], v[3]));
    return std::max(std::min(low, high), std::min(std::max(low, high), v[4]));
}

float second_largest_of_five(const float* v)
{
    float largest = std::max(v[0], v[1]);
    float second = std::min(v[0], v[1]);
    for (int i = 2; i < 5; ++i) {
        second = std::max(second, std::min(largest, v[i]));
        largest = std::max(largest, v[i]);
    }
    return second;
}

} // namespace

impulse_blanker::impulse_blanker(const signal_shape& shape)
    : d_spans_gaps(shape.gap > block),
      d_allowance(static_cast<float>(std::max(shape.crest / tolerated_crest, 1.0)))
{
}

void impulse_blanker::find_levels()
{
    const int blocks = length(d_block_powers);
    d_medians.resize(blocks);
    d_levels.resize(blocks);
    for (int i = 0; i < blocks; ++i) {
        const float* around = &d_block_powers[std::clamp(i - 2, 0, blocks - 5)];
        d_medians[i] = d_allowance * (d_spans_gaps ? second_largest_of_five(around)
                                                   : median_of_five(around));
    }
    // The block in which the level steps is partly on the louder side.
    for (int i = 0; i < blocks; ++i) {
        d_levels[i] = std::max({ d_medians[std::max(i - 1, 0)], d_medians[i],
                                 d_medians[std::min(i + 1, blocks - 1)] });
    }
}

template <typename Visit>
void impulse_blanker::for_each_above(float ratio, Visit visit) const
{
    for (int i = 0; i < length(d_levels); ++i) {
        const float limit = ratio * d_levels[i];
        for (int n = i * block; d_peaks[i] > limit && n < (i + 1) * block; ++n) {
            if (d_powers[n] > limit) {
                visit(n, d_powers[n] / d_levels[i]);
            }
        }
    }
}

bool impulse_blanker::examine(span<const cf32> samples)
{
    const int blocks = ceil_div(length(samples), block);
    Expects(blocks >= 5);
    d_powers.resize(blocks * block);
    std::fill(d_powers.begin() + length(samples), d_powers.end(), 0.0F);
    find_powers(samples, d_powers);
    d_block_powers.resize(blocks);
    d_peaks.resize(blocks);
    sum_blocks_of_16(d_powers, d_block_powers, d_peaks);
    for (int i = 0; i < blocks; ++i) {
        d_block_powers[i] = (d_block_powers[i] - d_peaks[i]) / rest_of_block;
    }
    find_levels();

    int rare = 0;
    float largest = 0;
    for_each_above(rare_ratio, [&](int /*place*/, float ratio) {
        ++rare;
        largest = std::max(largest, ratio);
    });
    return largest > beyond_doubt || rare > 4 + length(samples) / 2000;
}

void impulse_blanker::blank(span<cf32> samples, std::vector<int>& places) const
{
    for_each_above(blanked_ratio, [&](int place, float /*ratio*/) {
        samples[place] = 0;
        places.push_back(place);
    });
}

float impulse_blanker::peak() const
{
    return *std::max_element(d_peaks.begin(), d_peaks.end());
}

} // namespace gr::ddmcm::core
