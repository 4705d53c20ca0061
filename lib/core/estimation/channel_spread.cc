// SPDX-License-Identifier: GPL-3.0-or-later
#include "estimation/channel_spread.h"

#include "support/vector_ops.h"

namespace gr::ddmcm::core {

channel_spread
measure_spread(span<const cf32> taps, const tap_grid& grid, int symbol_samples)
{
    std::vector<float> profile(grid.taps);
    for (int first = 0; first < length(taps); first += grid.taps) {
        const float* node = as_floats(&taps[first]);
        for (int tap = 0; tap < grid.taps; ++tap) {
            profile[tap] +=
                node[2 * tap] * node[2 * tap] + node[2 * tap + 1] * node[2 * tap + 1];
        }
    }
    double moments[3] = {};
    for (int tap = 0; tap < grid.taps; ++tap) {
        moments[0] += profile[tap];
        moments[1] += 1.0 * profile[tap] * tap;
        moments[2] += 1.0 * profile[tap] * tap * tap;
    }
    if (!(moments[0] > 0 && std::isfinite(moments[0]))) {
        return {};
    }
    const double mean = moments[1] / moments[0];

    // From one node to the next, the taps turn by the mean Doppler and decorrelate as
    // J0(2π f T), which is about 1 - (π f T)².
    const auto earlier = taps.first(taps.size() - grid.taps);
    const auto later = taps.subspan(grid.taps);
    const cf64 correlation =
        cf64(complex_dot(later, earlier)) /
        std::sqrt(1.0 * real_dot(earlier, earlier) * real_dot(later, later));
    const double interval = 1.0 * symbol_samples / grid.nodes_per_symbol;
    return { grid.first_delay + mean,
             std::sqrt(std::max(moments[2] / moments[0] - mean * mean, 0.0)),
             std::arg(correlation) / (2 * pi * interval),
             std::sqrt(std::max(1 - std::abs(correlation), 0.0)) / (pi * interval) };
}

} // namespace gr::ddmcm::core
