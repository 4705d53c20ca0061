// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/interpolator.h"

#include <algorithm>
#include <numeric>

namespace gr::ddmcm::core {
namespace {

constexpr int phases = 2048; // rounding the time to one of these is right to -68 dB
constexpr int filter_taps = 2 * interpolator_reach;

std::vector<float> make_filters()
{
    std::vector<float> filters;
    for (int phase = 0; phase < phases; ++phase) {
        for (int tap = 0; tap < filter_taps; ++tap) {
            filters.push_back(static_cast<float>(interpolation_pulse(
                tap + 1 - interpolator_reach - 1.0 * phase / phases)));
        }
    }
    return filters;
}

} // namespace

void interpolate(span<const cf32> signal, span<const double> times, span<cf32> out)
{
    static const std::vector<float> filters = make_filters();
    for (int n = 0; n < length(times); ++n) {
        const std::int64_t time = std::llround(times[n] * phases);
        const std::int64_t phase = (time % phases + phases) % phases;
        const std::int64_t first = (time - phase) / phases + 1 - interpolator_reach;
        const std::int64_t from = std::max<std::int64_t>(first, 0);
        const std::int64_t to =
            std::min<std::int64_t>(first + filter_taps, length(signal));
        out[n] = 0;
        if (from < to) {
            // Not VOLK's dot product: in version 2.5 it crashes on unaligned input.
            const float* filter = &filters[phase * filter_taps + from - first];
            out[n] = std::transform_reduce(filter, filter + (to - from),
                                           signal.data() + from, cf32());
        }
    }
}

} // namespace gr::ddmcm::core
