// SPDX-License-Identifier: GPL-3.0-or-later
#include "conditioning/gain_steps.h"

#include "support/vector_ops.h"

#include <algorithm>
#include <optional>

namespace gr::ddmcm::core {
namespace {

constexpr int near_samples =
    48; //!< on each side of a step, at least, that measure its size
constexpr double least_step_db = 5.5;
//! Even the edge of a deep fade is seldom so sharp.
constexpr double sure_step_db = 13;
constexpr double over_usual_change = 6;

struct level {
    cf64 mean;
    double power; //!< without the mean
};

level level_of(span<const cf32> samples, int first, int end)
{
    first = std::max(first, 0);
    const int count = std::min(end, length(samples)) - first;
    const auto [total, energy, peak] = sum_up(samples.subspan(first, count));
    const cf64 mean = total / static_cast<double>(count);
    return { mean, std::max(energy / count - power_of(mean), 1e-12) };
}

//! For each block, the greater over the lesser of the powers of two before and two after.
std::vector<float> changes_around(span<const float> powers)
{
    std::vector<float> changes(powers.size(), 1);
    for (int i = 2; i + 2 < length(powers); ++i) {
        const float before = powers[i - 2] + powers[i - 1] + 1e-12F;
        const float after = powers[i + 1] + powers[i + 2] + 1e-12F;
        changes[i] = std::max(before, after) / std::min(before, after);
    }
    return changes;
}

//! The likeliest first sample of the new level, within `reach` of `guess`.
int locate_step(span<const cf32> samples, int guess, int reach)
{
    const level before = level_of(samples, guess - reach - near_samples, guess - reach);
    const level after = level_of(samples, guess + reach, guess + reach + near_samples);
    const double growth = std::log(after.power / before.power);
    int best = guess - reach;
    double cost = 0;
    double least = 0;
    for (int n = guess - reach; n < guess + reach; ++n) {
        cost += power_of(cf64(samples[n]) - before.mean) / before.power -
                power_of(cf64(samples[n]) - after.mean) / after.power - growth;
        if (cost < least) {
            least = cost;
            best = n + 1;
        }
    }
    return best;
}

//! The power after a step over that before, if it is sharp and lasts.
std::optional<double>
step_size(span<const cf32> samples, int place, int cycle, double least_db)
{
    const auto ratio = [&](int gap, int reach) {
        return level_of(samples, place + gap, place + gap + reach).power /
               level_of(samples, place - gap - reach, place - gap).power;
    };
    const double sharp = to_db(ratio(2, near_samples / 2));
    const int whole_cycles = ceil_div(near_samples, cycle) * cycle;
    const double size = ratio(2, whole_cycles);
    const double lasting = to_db(ratio(2, 2 * whole_cycles));
    const double db = to_db(size);
    if (std::abs(db) > least_db && sharp / db > 0.6 && lasting / db > 0.6) {
        return std::abs(lasting - db) < 2 ? std::sqrt(size * from_db(lasting)) : size;
    }
    return std::nullopt;
}

void level_part(span<cf32> part, double power)
{
    const cf32 mean(level_of(part, 0, length(part)).mean);
    const auto gain = static_cast<float>(1 / std::sqrt(std::clamp(power, 1e-8, 1e8)));
    for (cf32& sample : part) {
        sample = (sample - mean) * gain;
    }
}

} // namespace

int undo_gain_steps(span<cf32> samples,
                    span<const float> block_powers,
                    int block,
                    int cycle)
{
    const auto changes = changes_around(block_powers);
    const int edge = std::max(cycle, near_samples + 2 * block) / block;
    const auto suspect = static_cast<float>(from_db(least_step_db));
    std::vector<std::pair<int, double>> steps;
    std::optional<double> least_db;
    for (int i = edge; i + edge < length(changes); ++i) {
        if (changes[i] < suspect ||
            changes[i] < *std::max_element(&changes[i - 3], &changes[i + 3] + 1)) {
            continue;
        }
        if (!least_db) {
            auto sorted = changes;
            const auto middle = sorted.begin() + length(sorted) / 2;
            std::nth_element(sorted.begin(), middle, sorted.end());
            least_db = std::clamp(over_usual_change * to_db(*middle), least_step_db,
                                  sure_step_db);
        }
        const int place = locate_step(samples, i * block + block / 2, 2 * block);
        if (const auto size = step_size(samples, place, cycle, *least_db)) {
            steps.emplace_back(place, *size);
            i += 4;
        }
    }
    int first = 0;
    double power = 1;
    for (const auto& [place, size] : steps) {
        level_part(samples.subspan(first, place - first), power);
        first = place;
        power *= size;
    }
    if (!steps.empty()) {
        level_part(samples.subspan(first), power);
    }
    return length(steps);
}

} // namespace gr::ddmcm::core
