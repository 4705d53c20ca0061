// SPDX-License-Identifier: GPL-3.0-or-later
#include "waveform/prefixed_block.h"

#include <numeric>

namespace gr::ddmcm::core {
namespace {

//! The first tap of the strongest run of so many.
int strongest_run(const std::vector<double>& powers, int count)
{
    int best = 0;
    double most = 0;
    for (int first = 0; first + count <= length(powers); ++first) {
        const auto run = powers.begin() + first;
        const double power = std::accumulate(run, run + count, 0.0);
        if (power > most * (1 + 1e-9)) {
            most = power;
            best = first;
        }
    }
    return best;
}

} // namespace

prefixed_block::prefixed_block(int cells,
                               int prefix,
                               int radius,
                               const sampled_paths& paths)
    : d_cells(cells), d_prefix(prefix), d_radius(radius)
{
    const auto& powers = paths.statistics.tap_powers;
    // A path between two samples has taps before its delay, so the window starts early.
    const int first_covered = strongest_run(powers, prefix + 1) - paths.delay;
    d_start = std::clamp(prefix + first_covered, 0, prefix);
    d_centre = strongest_run(powers, 2 * radius + 1) + radius - paths.delay;
    for (int tap = 0; tap < length(powers); ++tap) {
        const int delay = tap - paths.delay;
        const auto [first, end] = reach(delay);
        const double share = std::abs(delay - d_centre) > radius
                                 ? 0
                                 : static_cast<double>(end - first) / cells;
        d_band_power += powers[tap] * share;
        d_stray_power += powers[tap] * (1 - share);
        if (delay == d_centre) {
            d_diagonal_power = powers[tap] * share;
        }
    }
}

std::pair<int, int> prefixed_block::reach(int delay) const
{
    return { std::clamp(delay - d_start, 0, d_cells),
             std::clamp(interval() + delay - d_start, 0, d_cells) };
}

waveform prefixed_block::rectangles() const
{
    std::vector<float> window(d_start);
    window.resize(d_start + d_cells, 1);
    return { d_cells, interval(), std::vector<float>(interval(), 1), window };
}

void prefixed_block::send(const cf32* cells, cf32* samples) const
{
    const cf32* end = cells + d_cells;
    cf32* body = std::transform(end - d_prefix, end, samples, samples, std::plus<>());
    std::transform(cells, end, body, body, std::plus<>());
}

void prefixed_block::receive(const cf32* samples, cf32* observed) const
{
    const cf32* window = samples + d_start;
    std::rotate_copy(window, window + d_cells - rotation(), window + d_cells, observed);
}

void prefixed_block::unrotate(const cf32* observed, cf32* window) const
{
    std::rotate_copy(observed, observed + rotation(), observed + d_cells, window);
}

void prefixed_block::to_band(const tap_grid& grid,
                             span<const cf32> taps,
                             span<cf32> band) const
{
    Expects(length(taps) >= d_cells * grid.taps &&
            length(band) == (2 * d_radius + 1) * d_cells);
    set_zero(band);
    for (int diagonal = 0; diagonal <= 2 * d_radius; ++diagonal) {
        const int delay = d_centre + diagonal - d_radius;
        const int tap = delay - grid.first_delay;
        if (tap < 0 || tap >= grid.taps) {
            continue;
        }
        const auto [first, end] = reach(delay);
        const cf32* from = taps.data() + tap;
        cf32* gains = &band[diagonal * d_cells];
        int cell = wrap(d_start + first - delay - d_prefix, d_cells);
        for (int sample = first; sample < end; ++sample) {
            gains[cell] = from[sample * grid.taps];
            cell = cell + 1 == d_cells ? 0 : cell + 1;
        }
    }
}

} // namespace gr::ddmcm::core
