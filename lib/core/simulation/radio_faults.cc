// SPDX-License-Identifier: GPL-3.0-or-later
#include "simulation/radio_faults.h"

#include "support/fractional_delay.h"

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

std::vector<cf32> resample(span<const cf32> signal, double ratio, double first_time)
{
    static const std::vector<float> filters = make_filters();
    std::vector<cf32> padded(signal.size() + filter_taps + 1);
    std::copy_n(signal.data(), signal.size(), &padded[interpolator_reach - 1]);
    std::vector<cf32> out(
        static_cast<std::size_t>((length(signal) - 1 - first_time) / ratio));
    for (int n = 0; n < length(out); ++n) {
        const auto time = std::llround((first_time + n * ratio) * phases);
        // Not VOLK's dot product: in version 2.5 it crashes on unaligned input.
        const float* filter = &filters[time % phases * filter_taps];
        out[n] = std::transform_reduce(filter, filter + filter_taps,
                                       &padded[time / phases], cf32());
    }
    return out;
}

} // namespace gr::ddmcm::core
