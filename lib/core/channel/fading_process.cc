// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/fading_process.h"

namespace gr::ddmcm::core {
namespace {

constexpr int block_nodes = 2 * fading_process::segment_nodes;
constexpr int highest_line = block_nodes / fading_process::nodes_per_period;
constexpr int kept_nodes = fading_process::stencil - 1;

} // namespace

fading_process::fading_process(std::vector<path_response> paths,
                               int taps,
                               const path_spectrum& spectrum)
    : d_paths(std::move(paths)), d_taps(taps),
      d_padded_taps(ceil_div(taps, group_lanes) * group_lanes),
      d_lines(2 * highest_line + 1), d_transform(block_nodes, taps, fft::inverse),
      d_nodes((kept_nodes + block_nodes) * node_stride())
{
    for (int line = -highest_line; line <= highest_line; ++line) {
        const double power = spectrum.power_between((line - 0.5) / highest_line,
                                                    (line + 0.5) / highest_line);
        d_line_amplitudes.push_back(static_cast<float>(std::sqrt(power)));
    }
    for (int node = 0; node < block_nodes; ++node) {
        d_fade.push_back(static_cast<float>(std::sin(pi * (node + 0.5) / block_nodes)));
    }
}

void fading_process::restart(std::uint64_t seed)
{
    d_noise.reseed(seed);
    std::fill(d_nodes.begin(), d_nodes.end(), 0.0F);
    // The first block only fades in. Its peak, which the second segment keeps as its
    // first nodes, is at full power to within 1e-5.
    next_segment();
    next_segment();
}

void fading_process::draw_block()
{
    for (int tap = 0; tap < d_taps; ++tap) {
        std::fill_n(d_transform.input(tap), highest_line + 1, cf32());
        std::fill_n(d_transform.input(tap) + block_nodes - highest_line, highest_line,
                    cf32());
    }
    for (const auto& path : d_paths) {
        std::fill(d_lines.begin(), d_lines.end(), cf32());
        d_noise.add_to(d_lines, 1);
        for (int i = 0; i < length(path.gains); ++i) {
            cf32* spectrum = d_transform.input(path.first_tap + i);
            for (int line = 0; line < length(d_lines); ++line) {
                spectrum[wrap(line - highest_line, block_nodes)] +=
                    path.gains[i] * d_line_amplitudes[line] * d_lines[line];
            }
        }
    }
    d_transform.execute();
}

void fading_process::next_segment()
{
    const int stride = node_stride();
    const auto rest = std::copy(d_nodes.begin() + segment_nodes * stride, d_nodes.end(),
                                d_nodes.begin());
    std::fill(rest, d_nodes.end(), 0.0F);
    draw_block();
    // A few nodes at a time, so that this transposition stays in the cache.
    constexpr int tile = 32;
    for (int first = 0; first < block_nodes; first += tile) {
        for (int tap = 0; tap < d_taps; ++tap) {
            const cf32* from = d_transform.output(tap);
            float* to = &d_nodes[kept_nodes * stride + tap];
            for (int node = first; node < first + tile; ++node) {
                to[node * stride] += d_fade[node] * from[node].real();
                to[node * stride + d_padded_taps] += d_fade[node] * from[node].imag();
            }
        }
    }
}

} // namespace gr::ddmcm::core
