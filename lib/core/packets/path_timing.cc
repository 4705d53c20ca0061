// SPDX-License-Identifier: GPL-3.0-or-later
#include "packets/path_timing.h"

#include "support/vector_ops.h"

namespace gr::ddmcm::core {

path_extent extent_of(span<const float> profile, int first_delay)
{
    const float trace = std::min(
        0.02F * total(profile), 0.2F * *std::max_element(profile.begin(), profile.end()));
    path_extent paths{ length(profile), 0 };
    double power = 0;
    for (int tap = 0; tap < length(profile); ++tap) {
        if (profile[tap] > trace) {
            paths.first = std::min(paths.first, tap);
            paths.last = tap;
            paths.centroid += 1.0 * tap * profile[tap];
            power += profile[tap];
        }
    }
    if (!(power > 0)) {
        return {};
    }
    paths.centroid /= power;
    return paths.moved(first_delay);
}

int lateness(const path_extent& paths, const channel_statistics& design)
{
    constexpr int slack = 1; // a path between two taps spills over to the next
    const int least = paths.last - (design.taps() - 1) - slack;
    const int most = paths.first + slack;
    if (least > most) {
        return static_cast<int>(std::lround((least + most) / 2.0));
    }
    return std::clamp(static_cast<int>(std::lround(paths.centroid - design.mean_delay())),
                      least, most);
}

std::vector<int> other_latenesses(const path_extent& paths,
                                  const channel_statistics& design,
                                  const tap_grid& grid)
{
    // Where the grid holds the design's span on both sides, only a longer echo is missed.
    const int margin = -grid.first_delay;
    const int beyond = 2 * margin >= design.taps() ? margin - 2 : 0;
    std::vector<int> shifts;
    for (const int shift :
         { paths.first + beyond, paths.last - (design.taps() - 1) - beyond }) {
        if (paths.taps() < design.taps() && std::abs(shift) > 2) {
            shifts.push_back(shift);
        }
    }
    return shifts;
}

} // namespace gr::ddmcm::core
